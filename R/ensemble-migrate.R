# Checkpoints that earlier versions wrote.

#' A study that version 0.2.0 saved, as the same call gives it now
#'
#' That version ran removals for 10,000 time units and without a control, and gave press responses
#' for unstable members. Its rows are kept, with a warning where they would now differ.
#' @param saved,wanted Lists from `plain_value()`.
#' @noRd
migrate_study <- function(saved, wanted) {
  same_shape <- is.list(saved$measures) && length(saved$measures) == length(wanted$measures)
  for (k in seq_along(if (same_shape) wanted$measures)) {
    now <- wanted$measures[[k]]
    if (!isTRUE(now$kind %in% c("robustness", "press"))) next
    if (!identical(saved$measures[[k]][["kind"]], now$kind)) next
    if (identical(now$settings$time, 0) && identical(saved$measures[[k]]$settings$time, 1e4)) {
      saved$measures[[k]]$settings$time <- 0
    }
    if (now$kind == "press" || now$settings$dynamic) {
      warn(c(
        "The {.arg checkpoint} is from trophodyn 0.2.0, whose measure of {now$kind} could mislead.",
        i = "Its saved rows are kept as they are. For corrected ones, choose a new folder."
      ))
    }
  }
  saved
}

#' A study as versions before 0.7.0 described it
#' @param study List of `recipe`, `measures` and `seed`.
#' @param saved List: the description in the checkpoint.
#' @noRd
as_described_early <- function(study, saved) {
  plainer <- study
  plainer$measures <- lapply(study$measures, without_old_defaults, study$recipe)
  described <- function(study) without_later_parts(plain_value(study, thorough = FALSE), saved)
  as_given <- described(study)
  if (is_same_value(as_given$measures, saved$measures)) as_given else described(plainer)
}

#' A measure without the arguments that ask for what was the default before 0.7.0
#' @param measure A measure or a function.
#' @param recipe A checked recipe.
#' @noRd
without_old_defaults <- function(measure, recipe) {
  if (is.function(measure)) {
    return(measure)
  }
  if (identical(measure$settings[["loop_mortality"]], 0)) measure$settings$loop_mortality <- NULL
  methods <- unlist(lapply(known_members(recipe), function(x) balance_record(x)$method))
  old <- identical(measure[["builder"]]$settings[["respiration"]], "biomass")
  if (old && !any(methods %in% methods_with_production)) {
    measure$builder$settings$respiration <- NULL
  }
  measure
}

#' A description without what an earlier version did not record, or recorded otherwise
#' @inheritParams migrate_study
#' @noRd
without_later_parts <- function(wanted, saved) {
  if (!is.list(wanted) || !is.list(saved)) {
    return(wanted)
  }
  if (all(c("species", "label") %in% names(saved))) {
    wanted[setdiff(c("web", origin_parts), names(saved))] <- NULL
  }
  if ("metabolic_rate" %in% names(saved)) {
    wanted[setdiff("metabolic_temperature", names(saved))] <- NULL
  }
  # A formula's text says all that its program does. Discards had a limit that no argument set.
  is_formula <- all(c("text", "operation") %in% names(saved))
  unlimited <- is.numeric(wanted[["discard_limit"]]) && all(wanted$discard_limit >= 1e100)
  other <- c(if (is_formula) c("operation", "value"), if (unlimited) "discard_limit")
  other <- intersect(intersect(other, names(saved)), names(wanted))
  if (length(wanted) == length(saved)) wanted[] <- Map(without_later_parts, wanted, saved)
  wanted[other] <- saved[other]
  wanted
}

#' Apply a function to each list in a description that also occurs in the saved description
#' @param change Function of such a list and of the older one.
#' @inheritParams migrate_study
#' @noRd
with_each_part <- function(wanted, saved, change) {
  if (!is.list(wanted) || !is.list(saved)) {
    return(wanted)
  }
  wanted <- change(wanted, saved)
  for (k in seq_along(wanted)) {
    at <- if (is.null(names(wanted))) k else match(names(wanted)[k], names(saved))
    if (is.list(wanted[[k]]) && isTRUE(at <= length(saved))) {
      wanted[[k]] <- with_each_part(wanted[[k]], saved[[at]], change)
    }
  }
  wanted
}

#' A description without the parts that came with format 5, where an older one lacks them
#'
#' Those parts are the columns of fleets and stanzas, and some records of fits. None of them changes
#' a draw by itself.
#' @inheritParams migrate_study
#' @noRd
without_format_5_parts <- function(wanted, saved) {
  recorded <- c(
    "StanzaGroup", "First", "Leading", "VBGF_Ksp", "VBGF_d", "Wmat", "BAB", "RecPower", "sigma",
    "sizes", "prior", "wrong_sign", "widening"
  )
  with_each_part(wanted, saved, function(wanted, saved) {
    added <- as.character(setdiff(names(wanted), names(saved)))
    is_idle <- function(name) all(wanted[[name]] == 0)
    idle <- Filter(is_idle, intersect(added, c("linear", "primary_share")))
    wanted[c(intersect(added, recorded), added[is_fleet_column(added)], idle)] <- NULL
    # The columns of a fit's unknowns are now in another order.
    if ("prior" %in% added) wanted[order(match(names(wanted), names(saved)))] else wanted
  })
}

#' A description without the parts that came with format 6: fleets' costs, a web's scenario, the
#' columns of a stock's growth, and the `stanzas = FALSE` that gives an old model
#' @inheritParams migrate_study
#' @noRd
without_format_6_parts <- function(wanted, saved) {
  with_each_part(wanted, saved, function(wanted, saved) {
    added <- as.character(setdiff(names(wanted), names(saved)))
    recorded <- c("scenario", "SpawnProp", "VBGF_Ksp", "fixed_cost", "effort_cost")
    is_old_model <- added == "stanzas" &
      (is.atomic(wanted[["stanzas"]]) && isTRUE(wanted[["stanzas"]] == 0))
    if (!is.null(wanted[["VBGF_Ksp"]]) && !is_same_value(wanted$VBGF_Ksp, saved[["VBGF_Ksp"]])) {
      read_anew <- intersect(c("VBGF_Ksp", "input_check"), names(saved))
      wanted[read_anew] <- saved[read_anew]
    }
    is_cost <- grepl("^(fixed|effort) cost: ", added)
    wanted[added[added %in% recorded | is_cost | is_old_model]] <- NULL
    wanted
  })
}

#' A description without the part that came with format 7: the niche values of a drawn web
#' @inheritParams migrate_study
#' @noRd
without_format_7_parts <- function(wanted, saved) {
  with_each_part(wanted, saved, function(wanted, saved) {
    wanted[setdiff(intersect("niche", names(wanted)), names(saved))] <- NULL
    wanted
  })
}

#' Warn where the rows of a checkpoint from before 0.7.0 may not match the rows to come
#' @inheritParams as_described_early
#' @noRd
warn_of_early_rows <- function(study) {
  measures <- Filter(is.list, study$measures)
  has <- function(kind, fits) any(vapply(measures, function(x) x$kind == kind && fits(x), NA))
  members <- known_members(study$recipe)
  discards <- function(x) any(grepl("^discard(_limit$|s: )", names(x[["species"]])))
  breeds <- function(x) {
    inherits(x, "foodweb") && !is.null(balance_record(x)) && !all(is.na(allometric_increase(x)))
  }
  builds <- function(x) {
    !is.null(x[["builder"]] %||% x$settings[["parameterise"]]) &&
      is.null(x[["builder"]]$settings[["respiration"]])
  }
  acyclic <- study$recipe$kind %in% c("allometric", "cascade")
  reasons <- c(
    if (!identical(plain_value(study), plain_value(study, thorough = FALSE))) {
      "It does not record all that your functions read, so make sure that none of that has changed."
    },
    if (!acyclic && has("profile", function(x) is.null(x$settings[["loop_mortality"]]))) {
      "Its profiles gave no mortality to cannibals at the top of a web."
    },
    if (!study$recipe$kind %in% c("perturb", "measured") && has("resilience", is.list)) {
      "Its resilience counted the species that had died out."
    },
    if (any(vapply(members, breeds, NA)) && any(vapply(measures, builds, NA))) {
      "Its birds and mammals bred as with {.code respiration = \"biomass\"}."
    },
    if (any(vapply(members, discards, NA)) && has("dynamics", is.list)) {
      "Its discards did not rise with the catch."
    }
  )
  if (length(reasons) > 0) {
    warn(c(
      "The {.arg checkpoint} is from a trophodyn before 0.7.0, and its rows are kept as they are.",
      stats::setNames(reasons, rep("x", length(reasons))),
      i = "To have every row made alike, choose a new folder."
    ))
  }
}
