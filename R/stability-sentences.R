# What explain_stability() prints. Every sentence is plain text, so users' names stay as they are.

#' What happens to a displacement, and which species and links decide that
#' @param why List: the parts of an explanation.
#' @param mode List from `leading_mode()`.
#' @param names Character vector of the species, in the order of the Jacobian.
#' @param unit String, or `NULL`: the unit of time.
#' @noRd
mode_sentences <- function(why, mode, names, unit) {
  value <- why$eigenvalue
  span <- function(time) paste0(three_digits(time), if (!is.null(unit)) paste0(" ", unit, "s"))
  cycle <- if (Im(value) > 0) paste(", swinging with a period of", span(2 * pi / Im(value)))
  time <- span(1 / abs(Re(value)))
  verdict <- switch(why$class,
    stable = paste0("Stable: the slowest displacement shrinks e-fold in a time of ", time, cycle),
    unstable = paste0("Unstable: a small displacement grows e-fold in a time of ", time, cycle),
    neutral = paste0("Neutral: some displacements neither grow nor shrink", cycle)
  )
  if (mode$defective && why$class == "neutral") {
    verdict <- "Neutral by its eigenvalues, but some displacements grow in proportion to time"
  }
  if (length(why$groups) > 0) {
    return(c(paste0(verdict, "."), group_sentences(why$groups, mode, names)))
  }
  top <- utils::head(why$species, min(4, sum(cumsum(why$species$share) < 0.8) + 1))
  named <- paste0(quoted_text(top$species), " (", percent_text(top$share), ")")
  c(
    paste0(verdict, "."), paste0("That motion is mostly in ", toString(named), "."),
    why$assumption[!is.na(why$assumption)],
    if (mode$defective) {
      "The leading eigenvalue is repeated, and any change splits it: do not rely on contributions."
    } else if (why$class != "neutral") {
      effect_sentence(why)
    },
    if (why$class == "unstable") loop_sentence(why$loops, top$species)
  )
}

#' The sentence for a mode that is only an absent species' growth when rare
#' @inheritParams mode_sentences
#' @noRd
invasion_sentence <- function(why) {
  absent <- paste(quoted_text(why$species$species[1]), "is absent")
  rate <- three_digits(abs(Re(why$eigenvalue)))
  if (why$class == "unstable") {
    return(paste0("Unstable: ", absent, ", and could invade at a rate of ", rate, "."))
  }
  paste0(
    "Stable: ", absent, ", and would die out again at a rate of ", rate, ", which is the slowest ",
    "mode. Drop it with `remove_species()` to explain the others."
  )
}

#' The sentences on the neutral groups, on the strongest effects, and on the heaviest loop
#' @param groups List of character vectors.
#' @param loops Data frame from `loop_table()`.
#' @param species Character vector: the loop must include one of these.
#' @inheritParams mode_sentences
#' @noRd
group_sentences <- function(groups, mode, names) {
  describe_group <- function(group) {
    if (length(group) == 1) {
      return(text_of("Nothing pulls {.val {group}} back to its biomass."))
    }
    at <- match(group, names)
    if (all(Re(mode$projector[at, at]) >= 0)) {
      return(text_of("These {length(group)} can drift up or down together: {.val {few(group)}}."))
    }
    text_of("These {length(group)} can stand in for one another: {.val {few(group)}}.")
  }
  c(
    vapply(utils::head(groups, 4), describe_group, ""),
    if (length(groups) > 4) paste("`$groups` has all", length(groups), "such groups.")
  )
}

effect_sentence <- function(why) {
  links <- why$links
  ends <- lapply(links[c("consumer", "resource")], quoted_text)
  patterns <- c("the effects between %s and %s", "%s eating %s")[links$feeding + 1]
  effects <- c(
    sprintf(patterns, ends$consumer, ends$resource),
    paste("the effect of", quoted_text(why$species$species), "on itself")
  )
  sizes <- c(links$contribution, why$species$contribution)
  counts <- abs(sizes) > 0.25 * max(abs(sizes))
  parts <- c(
    if (any(counts & sizes > 0)) paste("destabilised most by", effects[which.max(sizes)]),
    if (any(counts & sizes < 0)) paste("damped most by", effects[which.min(sizes)])
  )
  if (length(parts) > 0) paste0("It is ", paste(parts, collapse = ", and "), ".")
}

loop_sentence <- function(loops, species) {
  members <- strsplit(loops$species, " -> ", fixed = TRUE)
  loops <- loops[loops$sign == "positive" & vapply(members, function(x) any(x %in% species), NA), ]
  if (nrow(loops) > 0) {
    top <- loops[which.max(loops$weight), ]
    paste0(
      "One of the web's heaviest positive loops runs through there: ", top$species, ", of weight ",
      three_digits(top$weight), "."
    )
  }
}

#' The sentence on self-regulation, or `NULL`
#' @inheritParams mode_sentences
#' @param regulation List from `model_regulation()`, or `NULL`.
#' @param own Flag: are the losses the model's own?
#' @noRd
regulation_sentence <- function(why, regulation, own) {
  if (is.null(regulation)) {
    return("Give `losses` to learn how much self-regulation it needs.")
  }
  if (is.null(regulation$none) || is.null(regulation$full)) {
    return("Its mortality is modified: give `losses` to learn how much self-regulation it needs.")
  }
  name <- if (own) "`self_regulation`" else "diagonal strength"
  further <- isTRUE(regulation$further)
  if (further) name <- "further self-regulation"
  least <- why$self_regulation
  if (is.na(least)) {
    paste("No", name, if (own) "up to 1", "makes it stable.")
  } else if (least > 0) {
    paste0(
      "It needs a ", name, " of ", round_towards(least, ceiling),
      if (further) " of its consumers' present mortality, on top of their self-limitation",
      if (isTRUE(regulation$now > 0)) paste(", and has", three_digits(regulation$now)), "."
    )
  } else if (cpp_is_stable(regulation$none)) {
    paste0("It needs no ", name, ".")
  } else {
    paste("Any", name, "above 0 makes it stable.")
  }
}

#' A sentence if a species behind the mode has rates that no organism could have; or `NULL`
#' @inheritParams mode_sentences
#' @param model A checked model.
#' @noRd
doubtful_species <- function(why, model) {
  excess <- feeding_excess(model[["balance"]], limit = 100)
  excess <- excess[names(excess) %in% why$species$species[why$species$share > 0.2]]
  if (length(excess) > 0 && length(why$groups) == 0) {
    paste(excess_text(excess), "Check the biomasses before you believe this verdict.")
  }
}
