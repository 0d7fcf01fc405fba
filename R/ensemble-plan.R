# A survey draws and measures replicates in C++. Here R tells it where each measure gets its models,
# and makes the members and models that C++ cannot.

#' How a study is to be surveyed
#' @param study List of `recipe`, `measures` and `seed`.
#' @inheritParams refuse
#' @return List of `crossed`, a table of the combinations of the measures' settings; `measures`, the
#'   built-in ones as C++ takes them; and `builders`, those that R must run.
#' @noRd
survey_plan <- function(study, call = caller_env()) {
  measures <- unname(Filter(is.list, study$measures))
  builders <- lapply(measures, builder_of)
  grid <- crossed_grid(builders, c(names(study$recipe$grid), "replicate", "error"), call)
  needs_r <- function(builder) {
    !is.null(builder) && (is_made_in_r(study$recipe) || !is_native(builder))
  }
  in_r <- vapply(builders, needs_r, NA)
  measures <- Map(function(measure, builder, subject) {
    kept <- measure$settings[["parameterise"]]
    variants <- if (!is.null(kept)) {
      list(kept)
    } else if (is.null(builder)) {
      list(list(customised = FALSE))
    } else if (subject == 0) {
      native_variants(builder, grid, call)
    }
    source <- list(
      subject = subject, constructor = if (subject == 0) builder$constructor %||% "parameterise",
      variants = stats::setNames(as.list(variants), seq_along(variants))
    )
    list(kind = measure$kind, settings = c(measure$settings, source))
  }, measures, builders, cumsum(in_r) * in_r)
  for (k in which(in_r)) builders[[k]]$duration <- measures[[k]]$settings[["time"]]
  list(crossed = grid, measures = measures, builders = builders[in_r])
}

#' Every combination of the settings that some measures cross
#' @param builders List.
#' @param taken Character vector: the ensemble's other columns.
#' @inheritParams survey_plan
#' @noRd
crossed_grid <- function(builders, taken, call) {
  crossed <- do.call(c, lapply(builders, crossed_settings))
  if (length(crossed) == 0) {
    return(plain_table(list()))
  }
  differ <- !mapply(identical, crossed, crossed[names(crossed)])
  refuse_culprits(
    names(crossed)[differ | names(crossed) %in% taken], "Two different columns would be called",
    "Give every measure the same values of a setting that is crossed, or rename it.", call
  )
  cross(crossed[!duplicated(names(crossed))], call)
}

#' How many settings a study has. `study_settings()` gives the settings of some replicates, as a
#' list of columns
#'
#' Replicates cycle through the recipe's settings before those of the measures, so `draw()` needs
#' only the recipe.
#' @param study List of `recipe`, `measures` and `seed`, with the attribute `plan`.
#' @param replicate Integer vector.
#' @noRd
study_size <- function(study) {
  as.double(setting_count(study$recipe)) * max(nrow(attr(study, "plan")$crossed), 1)
}

study_settings <- function(study, replicate) {
  crossed <- attr(study, "plan")$crossed
  rows <- if (length(crossed) > 0) variant_row(study, replicate)
  c(replicate_settings(study$recipe, replicate), lapply(crossed, `[`, rows))
}

variant_row <- function(study, replicate) {
  rounds <- (replicate - 1L) %/% setting_count(study$recipe)
  rounds %% max(nrow(attr(study, "plan")$crossed), 1L) + 1L
}

#' Draw and measure some replicates in C++
#' @inheritParams study_size
#' @param first,count,threads Integers.
#' @param measure Flag: `FALSE` only draws them.
#' @return The list from `cpp_survey()`, and what was `said` while R built the models.
#' @noRd
run_survey <- function(study, first, count, threads, measure = TRUE) {
  plan <- attr(study, "plan")
  recipe <- study$recipe
  builders <- if (measure) plan$builders
  # Our own constructors give the same model each time that a listed member comes round.
  is_random <- function(builder) is.function(builder$constructor)
  repeats <- recipe$kind == "list" && !any(vapply(builders, is_random, NA))
  needed <- if (is_made_in_r(recipe) || length(builders) > 0) count else 0
  said <- list(notes = character(), warnings = character())
  prepare <- function(replicate) {
    hear <- function(part, restart) {
      function(condition) {
        text <- plain_message(condition)
        if (recipe$kind == "list") {
          text <- paste0(replicate_settings(recipe, replicate)$member, ": ", text)
        }
        said[[part]] <<- union(said[[part]], text)
        invokeRestart(restart)
      }
    }
    withCallingHandlers(
      prepare_replicate(replicate, study, builders),
      trophodyn_message = hear("notes", "muffleMessage"),
      trophodyn_warning = hear("warnings", "muffleWarning")
    )
  }
  if (repeats) needed <- min(needed, study_size(study))
  prepared <- lapply(first - 1L + seq_len(needed), prepare)
  measures <- if (measure) plan$measures else list()
  found <- cpp_survey(upgrade(recipe), measures, study$seed, first, count, threads, prepared)
  c(found, list(said = lapply(said, utils::head, 1000)))
}

#' A condition's message as one line of plain text
#' @param condition A condition.
#' @noRd
plain_message <- function(condition) {
  text <- cli::ansi_strip(conditionMessage(condition))
  enc2utf8(sub("^(i|\u2139) ", "", gsub("\\s*\n\\s*", " ", text)))
}

#' What C++ needs from R for one replicate: its `member`, if R makes that, and its `subjects`
#' @param replicate Integer.
#' @inheritParams study_size
#' @param builders List.
#' @noRd
prepare_replicate <- function(replicate, study, builders) {
  attempt <- function(code) {
    # C++ takes an empty message for success.
    tryCatch(code, error = function(error) list(failure = sub("^$", "?", plain_message(error))))
  }
  drawn <- attempt(list(member = draw_member(study$recipe, study$seed, replicate)))
  unless_failed <- function(code) if (is.null(drawn$member)) drawn else attempt(code)
  plan <- attr(study, "plan")
  subjects <- lapply(builders, function(builder) {
    seed_replicate(study$recipe, study$seed, replicate, drawing = FALSE)
    settings <- variant_settings(builder, plan$crossed, variant_row(study, replicate))
    unless_failed(build_subject(drawn$member, builder, settings))
  })
  kinds <- vapply(plan$measures, `[[`, "", "kind")
  member <- if (is_made_in_r(study$recipe)) unless_failed(core_member(drawn$member, kinds))
  list(member = member, subjects = subjects)
}

#' A member's model and events, as C++ takes them. `build_model()` gives the model alone, as an
#' object
#' @param member A web or a model.
#' @param builder List.
#' @param settings Named list: the constructor's.
#' @inheritParams refuse
#' @noRd
build_subject <- function(member, builder, settings) {
  model <- build_model(member, builder, settings, NULL)
  plan <- plan_events(builder$events, model, c(0, builder$duration), NULL)
  list(model = core_with_masses(model, "model(member)"), scenario = plan$scenario)
}

build_model <- function(member, builder, settings, call) {
  constructor <- constructor_of(builder)
  own <- names(formals(constructor))
  takes_any <- is.function(builder$constructor) && "..." %in% own
  is_driver <- names(settings) %in% setdiff(driver_settings(), own) & !takes_any
  drivers <- settings[is_driver]
  settings <- settings[!is_driver]
  as_it_is <- is_model(member) && !is.function(builder$constructor)
  if (as_it_is && (length(settings) > 0 || !is.null(builder$constructor))) {
    refuse(c(
      "The member is already a model, so the settings for building one do not apply.",
      i = "To change it, give {.arg model} a function of a model."
    ), call)
  }
  model <- if (as_it_is) member else rlang::inject(constructor(member, !!!settings))
  check_model(model, "model(member)", call)
  with_drivers_set <- function(drivers) {
    if (length(drivers) > 0) change_parameters(model, drivers, call) else model
  }
  # A drawn web in which no consumer has a choice still belongs in a study of adaptive foraging.
  rlang::try_fetch(with_drivers_set(drivers), trophodyn_error = function(error) {
    if (!identical(error$cause, "no choice")) {
      return(rlang::zap())
    }
    with_drivers_set(drivers[names(drivers) != "adaptation"])
  })
}

#' A model as C++ takes it, with the masses that rewiring and demographic noise need
#' @param model Any value.
#' @param arg String: the name to blame.
#' @noRd
core_with_masses <- function(model, arg) {
  core <- check_model(model, arg, NULL)
  core$mass <- individual_masses(model)
  core
}

#' A member as C++ takes it
#' @inheritParams build_subject
#' @param kinds Character vector: the measures that will see it.
#' @noRd
core_member <- function(member, kinds) {
  if (is_spatial(member)) {
    if (length(kinds) > 0) {
      refuse(
        "Measure a spatial model with a function of it, since no built-in measure takes patches.",
        NULL
      )
    }
    # C++ needs some member, though it has nothing to measure.
    member <- glv_model(1, -1)
  }
  species <- enc2utf8(member$species$species)
  if (is_model(member)) {
    return(list(model = core_with_masses(member, "member"), species = species))
  }
  web <- core_web(member)
  niche <- member$species[["niche"]]
  by_niche <- "sample" %in% kinds && all_from(niche, -Inf, web$size) && is.null(web$mass)
  if (by_niche) web$niche <- niche
  # The turnover is left to C++ where niche values decide it.
  has_own <- !by_niche || !is.null(member$species[["turnover"]])
  rates <- if (any(c("profile", "sample") %in% kinds) && has_own) web_turnover(member, NULL, NULL)
  inform(rates$notes)
  list(web = web, species = species, turnover = rates$turnover)
}

#' Pass on what was said while R built an ensemble's members and models, and keep all of it
#' @param results The table of an ensemble.
#' @param batches List of batches.
#' @noRd
with_what_was_said <- function(results, batches) {
  gather <- function(part) unique(unlist(lapply(batches, function(batch) batch$said[[part]])))
  for (part in c("notes", "warnings")) {
    texts <- gather(part)
    if (length(texts) == 0) next
    attr(results, "notes") <- c(attr(results, "notes"), texts)
    shown <- seq_len(min(length(texts), 4))
    message <- c(
      "Building the members' models gave {part}:",
      stats::setNames(paste0("{texts[", shown, "]}"), rep("*", length(shown))),
      i = if (length(texts) > 4) "There are more in {.code attr(results, \"notes\")}."
    )
    if (part == "notes") cli::cli_inform(message, class = "trophodyn_message") else warn(message)
  }
  results
}
