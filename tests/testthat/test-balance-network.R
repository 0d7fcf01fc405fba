pond_network <- function(grazing = 6, ...) {
  links <- data.frame(
    resource = c("algae", "algae", "snail", "mud"), consumer = c("snail", "mud", "mud", "snail"),
    weight = c(grazing, 3, 3, 2)
  )
  species <- data.frame(
    species = c("algae", "snail", "mud"), living = c(TRUE, TRUE, FALSE), biomass = c(5, 2, 40)
  )
  boundary <- list(import = c(10, 0, 0), export = c(0, 0, 4), respiration = c(1, 5, 0))
  foodweb(links, cbind(species, utils::modifyList(boundary, list(...))))
}

# By flow between compartments, the factor by which the balance changed it.
inner_changes <- function(before, after) {
  links <- before$links[before$links$resource != before$links$consumer, ]
  returned <- function(from, to) by_species(after, paste("to:", to))[[from]]
  flow <- after$links$flow[match(link_labels(links), link_labels(after$links))]
  moved <- is.na(flow)
  flow[moved] <- unlist(Map(returned, links$resource[moved], links$consumer[moved]))
  exp(abs(log(flow / links$flow)))
}

test_that("flows that balance are kept, and those into detritus are no feeding", {
  web <- balanced(pond_network())
  expect_equal(web$links$flow, c(6, 2))
  expect_equal(web$species[["to: mud"]], c(3, 3, 0))
  expect_equal(web$species$egestion, c(0, 1.6, 0))
  expect_equal(balanced(pond_network(), unassimilated = 0.5)$species$death, c(3, 0, 0))
  expect_match(web$notes, "none was changed", all = FALSE)
})

test_that("a flow into declared detritus is never silently taken for feeding", {
  for (build in list(parameterise, bioenergetic_model, flow_model, generalise)) {
    expect_warning(quietly(build(pond_network())), "taken for feeding")
  }
})

test_that("an imbalance is removed by the least rescaling", {
  expect_warning(web <- balanced(pond_network(grazing = 9)), "did not balance")
  s <- web$species
  before <- c(9, 2, 3, 3, 10, 4, 1, 5)
  after <- c(web$links$flow, s[["to: mud"]][1:2], s$import[1], s$export[3], s$respiration[1:2])
  # Such a rescaling leaves the product of the flows round every cycle as it was.
  cycles <- list(c(2, 4), c(5, 7), c(5, 1, 8), c(5, 3, 6), c(5, 1, 4, 6))
  for (cycle in cycles) expect_equal(prod(after[cycle]), prod(before[cycle]))
  expect_holds_flows(parameterise(web), web)
})

test_that("an unknown boundary flow closes the balance, and a dead end is refused", {
  web <- balanced(pond_network(import = c(NA, 0, 0), respiration = c(1, NA, 0)))
  expect_equal(c(web$species$import[1], web$species$respiration[2]), c(10, 5))
  expect_refused(balanced(pond_network(import = numeric(3))), "nothing flows into \"algae\"")
  closed <- pond_network(export = numeric(3), respiration = c(1, 0, 0))
  expect_refused(balanced(closed), "nothing leaves the web from \"snail\" and \"mud\"")
})

test_that("all 32 published networks balance, and their models rest at their flows", {
  networks <- flow_networks()
  expect_length(networks, 32)
  webs <- lapply(networks, function(web) suppressWarnings(balanced(web)))
  for (k in seq_along(webs)) {
    response <- names(budget_responses)[k %% 4 + 1]
    expect_holds_flows(quietly(parameterise(webs[[k]], response)), webs[[k]])
  }
  largest <- function(name) {
    k <- grep(name, names(webs))
    max(inner_changes(networks[[k]], webs[[k]]))
  }
  expect_within(largest("Bothnian Bay"), 2.277, 5e-4)
  expect_within(largest("Ems Estuary"), 1.744, 5e-4)
  expect_within(largest("Cone Springs"), 1, 1e-12)
})

test_that("SCOR and Pajek files balance with no argument, and alike", {
  webs <- lapply(c("Chesapeake.scor", "Chesapeake.paj"), function(name) {
    balanced(quietly(read_foodweb(reference_file("formats", name))))
  })
  for (web in webs) {
    expect_relative(web$links$flow, web$links$weight, 0.01)
    expect_identical(sum(!web$species$living), 3L)
    expect_holds_flows(quietly(parameterise(web, "type3")), web)
  }
  expect_relative(sort(webs[[1]]$links$flow), sort(webs[[2]]$links$flow), 1e-4)
})

test_that("Chesapeake Bay's measured flows come back as they were", {
  web <- balanced(chesapeake, "flow")
  model <- quietly(parameterise(web, "type2"))
  links <- chesapeake$links
  expect_relative(fluxes(model)[cbind(links$resource, links$consumer)], links$weight, 1e-12)
  expect_equal(balanced(web)$species, web$species)
})
