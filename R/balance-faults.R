# Why an Ecopath model does not balance, and what would mend it.

#' Refuse an Ecopath model, with an explanation for each group at fault
#' @param web A web from `separate_detritus()`.
#' @param inputs,found Lists: what `cpp_solve_ecopath()` was given, and gave.
#' @inheritParams refuse
#' @noRd
refuse_unbalanced <- function(web, inputs, found, call) {
  names <- web$species$species
  living <- inputs$living
  budget <- found$budget
  explain <- function(at, fault, value, words) {
    at <- which(at)
    texts <- vapply(at, words, "", web = web, inputs = inputs, found = found)
    data.frame(species = names[at], fault = rep(fault, length(at)), value = value[at], text = texts)
  }
  unsolved <- living & !(budget$biomass > 0 & budget$biomass < Inf & found$production > 0) %in% TRUE
  # Every other flow depends on the biomasses, so nothing else can be judged without them.
  faults <- explain(unsolved, "biomass", budget$biomass, explain_biomass)
  if (nrow(faults) == 0) {
    check_flows_finite(budget, call)
    check_surplus_leaves(found$lacking, names, call)
    efficiency <- 1 - budget$death / found$production
    overdrawn <- explain(living & budget$death < 0, "EE", efficiency, explain_efficiency)
    # An EE above 1 also leaves the detritus short, so shortages wait until every EE is mended.
    short <- found$lacking > 0 & !any(budget$death < 0)
    faults <- rbind(
      overdrawn[order(-overdrawn$value), ],
      explain(budget$respiration < 0, "respiration", budget$respiration, explain_respiration),
      explain(short, "detritus", found$lacking, explain_detritus)
    )
  }
  shown <- seq_len(min(nrow(faults), 6))
  refuse(c(
    "The Ecopath model does not balance, for {length(unique(faults$species))} group{?s}.",
    stats::setNames(paste0("{faults$text[", shown, "]}"), rep("x", length(shown))),
    i = if (nrow(faults) > 6) "{.code rlang::last_error()$faults} lists all {nrow(faults)} faults.",
    i = "A change to one group moves those that it eats, so work down from the top of the web."
  ), call, species = unique(faults$species), faults = plain_table(faults))
}

#' A number to three digits, rounded in the direction that keeps the advice sufficient
#' @param x Positive number.
#' @param towards Function: `ceiling` or `floor`.
#' @noRd
round_towards <- function(x, towards) {
  unit <- 10^(floor(log10(x)) - 2)
  format(towards(x / unit) * unit, digits = 3)
}

#' A group's consumers, largest first: their `rows` of `web$links`, and a `text` on its main losses
#' @param i Whole number: the group.
#' @param total Number: its losses.
#' @inheritParams refuse_unbalanced
#' @noRd
largest_consumers <- function(i, total, web, found) {
  flow <- found$budget$flow
  rows <- which(web$links$resource == web$species$species[i])
  rows <- rows[order(-flow[rows])]
  takers <- c(quoted_text(web$links$consumer[rows]), "catch", "export", "accumulation")
  taken <- c(flow[rows], vapply(found$budget[c("catch", "export", "accumulation")], `[`, 1, i))
  top <- utils::head(order(-taken), min(3, sum(taken > 0)))
  shares <- percent_text(taken[top] / total)
  list(rows = rows, text = toString(paste0(takers[top], " (", shares, ")")))
}

#' Advice on how far a value must move
#' @param what String of plain text.
#' @param from,to Positive numbers.
#' @noRd
change_text <- function(what, from, to) {
  rises <- to > from
  paste(
    what, if (rises) "rose" else "fell", "from", three_digits(from), "to",
    round_towards(to, if (rises) ceiling else floor)
  )
}

#' The sentences on one fault of one group, as plain text
#' @inheritParams largest_consumers
#' @inheritParams refuse_unbalanced
#' @noRd
explain_efficiency <- function(i, web, inputs, found) {
  name <- web$species$species[i]
  budget <- found$budget
  production <- found$production[i]
  if (!is.na(inputs$EE[i])) {
    return(text_of("{.val {name}} is given an EE of {inputs$EE[i]}. It is a share, and at most 1."))
  }
  excess <- -budget$death[i]
  biomass <- budget$biomass[i]
  takers <- largest_consumers(i, production + excess, web, found)
  # More biomass also means more cannibalism.
  own <- sum(budget$flow[takers$rows][web$links$consumer[takers$rows] == name]) +
    (inputs$emigration_rate[i] + inputs$accumulation_rate[i]) * biomass
  first <- takers$rows[1]
  left <- 1 - excess / budget$flow[first]
  share <- (web$links[["weight"]] %||% rep(1, nrow(web$links)))[first]
  diet <- paste("its share in the diet of", quoted_text(web$links$consumer[first]))
  caught <- budget$catch[i]
  changes <- c(
    if (own < production) {
      change_text("its biomass", biomass, biomass * (1 + excess / (production - own)))
    },
    change_text("its PB", production / biomass, (production + excess) / biomass),
    if (isTRUE(left > 0)) change_text(diet, share, share * left),
    if (caught > excess) change_text("its catch", caught, caught - excess)
  )
  efficiency <- format(1 + excess / production, digits = max(3, 2 - log10(excess / production)))
  paste0(
    quoted_text(name), " has an EE of ", efficiency, ": it produces ", three_digits(production),
    " and loses ", three_digits(production + excess), ", most to ", takers$text,
    ". It would balance if ", paste(changes, collapse = ", or if "), "."
  )
}

explain_respiration <- function(i, web, inputs, found) {
  pb <- found$production[i] / found$budget$biomass[i]
  kept <- 1 - inputs$unassimilated[i]
  paste0(
    quoted_text(web$species$species[i]), " has negative respiration: its PB of ", three_digits(pb),
    " is more than the ", three_digits(inputs$QB[i] * kept), " that it assimilates. Raise its QB ",
    "well above ", round_towards(pb / kept, ceiling), ", or lower its PB; PB over QB is usually ",
    "0.1 to 0.3."
  )
}

explain_detritus <- function(i, web, inputs, found) {
  budget <- found$budget
  taken <- sum(budget$flow[inputs$web$resource == i]) + budget$catch[i] + budget$export[i] +
    budget$accumulation[i]
  paste0(
    "The detritus ", quoted_text(web$species$species[i]), " receives ",
    three_digits(taken - found$lacking[i]), " and loses ", three_digits(taken), ", most to ",
    largest_consumers(i, taken, web, found)$text, ". It would balance with ",
    round_towards(found$lacking[i], ceiling), " more as DetInput, or if more of the other groups' ",
    "losses went to it.",
    if (!has_passages(web, "fate") && sum(!inputs$living) > 1) {
      paste(
        " No fates were given, so those losses were shared equally: give the table Detritus fate,",
        "or a column \"fate: X\" for each detritus X."
      )
    }
  )
}

explain_biomass <- function(i, web, inputs, found) {
  core <- inputs$web
  eaten <- core$resource == i
  own <- sum(core$weight[eaten & core$consumer == i]) * inputs$QB[i]
  supply <- inputs$PB[i] * inputs$EE[i]
  cause <- if (isTRUE(own >= supply)) {
    text_of(c(
      "it eats {three_digits(own)} times its own biomass, and PB times EE is only",
      "{three_digits(supply)}. Lower its cannibalism well below",
      "{three_digits(supply / inputs$QB[i])} of its diet"
    ))
  } else if (!any(eaten & core$consumer != i) && inputs$catch[i] == 0) {
    "nothing eats or catches it. Give its biomass, and its PB"
  } else {
    eaters <- core$consumer[eaten & is.na(inputs$biomass[core$consumer])]
    text_of(c(
      "it depends on groups whose biomass is unknown too and cannot be solved, or on a negative",
      "accumulation. Give its biomass",
      if (length(eaters) > 0) "or that of {.or {.val {few(web$species$species[eaters])}}}"
    ))
  }
  paste0(quoted_text(web$species$species[i]), " has no positive solution: ", cause, ".")
}
