# Batches on the workers of a future plan. Only this process writes to the checkpoint, so the
# workers need no shared disk.

# Lost batches are sent out again, until this many in a row have been lost.
most_losses <- 3

#' Whether the user has set a plan that this process may use
#' @noRd
has_plan <- function() {
  # A forked child would share its parent's connections to the workers.
  isNamespaceLoaded("future") && !parallelly::isForkedChild() &&
    !inherits(future::plan("next"), "sequential")
}

#' Work through the ledger on the plan's workers
#' @param study List of `recipe`, `measures` and `seed`.
#' @param ledger Environment from `new_ledger()`.
#' @param threads Whole number for each worker, or `NULL` for the cores available to it.
#' @param batch_size Integer, or `NULL` to fit it to the speed.
#' @noRd
run_on_workers <- function(study, ledger, threads, batch_size) {
  workers <- min(future::nbrOfWorkers(), 1000)
  sharing <- list(
    threads = threads, session = session_needs(users_code(study)), host = host_name(),
    host_share = max(parallelly::availableCores() %/% workers, 1)
  )
  size <- min(ceiling(replicates_left(ledger) / (4 * workers)), 64)
  running <- list()
  losses <- 0
  repeat {
    while (length(running) < workers && length(ledger$todo) > 0 && losses < most_losses) {
      fair_share <- ceiling(replicates_left(ledger) / (workers - length(running)))
      range <- take_range(ledger, batch_size %||% min(size, fair_share))
      running <- c(running, list(launch_batch(study, range, sharing)))
    }
    if (length(running) == 0) break
    finished <- await_job(running)
    job <- running[[finished]]
    running[[finished]] <- NULL
    result <- job$error %||% tryCatch(future::value(job$future), error = identity)
    if (inherits(result, "error")) {
      loss <- result
      losses <- losses + 1
      ledger$todo <- c(list(job$range), ledger$todo)
      next
    }
    record_batch(ledger, result$batch)
    if (losses < most_losses) losses <- 0
    # Starting a job and fetching its result should cost a small share of its time.
    overhead <- clock() - job$started - result$seconds
    size <- fit_batch(job$range, result$seconds, min(max(2, 20 * overhead), 600), growth = 64)
  }
  if (length(ledger$todo) > 0) abandon_run(study, ledger, loss)
}

#' Start a batch on a worker
#' @param study List of `recipe`, `measures` and `seed`.
#' @param range Integer vector: the first and the last replicate.
#' @param sharing List, as for `worker_threads()`, and the `session` from `session_needs()`.
#' @return A job: `range`, `started`, and either `future` or the `error` that prevented it.
#' @noRd
launch_batch <- function(study, range, sharing) {
  code <- quote(do.call(asNamespace("trophodyn")$work_on_batch, .task))
  # future's own search for variables would make a closure's locals global, so it is not used.
  globals <- list(.task = list(study = study, range = range, sharing = sharing))
  job <- list(range = range, started = clock())
  tryCatch(
    c(job, list(future = future::future(
      code, rlang::new_environment(globals, baseenv()),
      substitute = FALSE, seed = NULL, globals = globals, packages = sharing$session$packages
    ))),
    error = function(error) c(job, list(error = error))
  )
}

#' Wait until a job has ended, well or badly, and give its position
#' @param jobs List of jobs from `launch_batch()`.
#' @noRd
await_job <- function(jobs) {
  ended <- function(job) {
    !is.null(job$error) || tryCatch(future::resolved(job$future), error = function(error) TRUE)
  }
  pause <- 0.01
  repeat {
    position <- Position(ended, jobs)
    if (!is.na(position)) {
      return(position)
    }
    Sys.sleep(pause)
    pause <- min(1.1 * pause, 2)
  }
}

#' What a worker runs
#' @inheritParams launch_batch
#' @noRd
work_on_batch <- function(study, range, sharing) {
  threads <- worker_threads(sharing)
  restore_generator <- generator_restorer()
  on.exit(restore_generator())
  local_session(sharing$session)
  # The option limits a measure that uses threads itself to this worker's share of the cores.
  rlang::local_options(trophodyn.threads = threads)
  started <- clock()
  list(batch = run_batch(study, range, threads), seconds = clock() - started)
}

#' The threads that a worker may use
#' @param sharing List: `threads` asked for, or `NULL`; the caller's `host`; and `host_share`, each
#'   worker's share of that host's cores.
#' @noRd
worker_threads <- function(sharing) {
  threads <- check_threads(sharing$threads)
  if (host_name() == sharing$host) min(threads, sharing$host_share) else threads
}

#' A name for the cores that this process shares: its machine's, or its own Slurm job's
#' @noRd
host_name <- function() {
  paste(Sys.info()[["nodename"]], Sys.getenv("SLURM_JOB_ID"))
}

#' End a run whose workers keep failing, with its finished batches saved
#' @param study List of `recipe`, `measures` and `seed`.
#' @param ledger Environment from `new_ledger()`.
#' @param loss Condition: the last failure.
#' @noRd
abandon_run <- function(study, ledger, loss) {
  store <- ledger$store
  if (is.null(store)) {
    store <- open_checkpoint(tempfile("trophodyn-"), study, NULL, ledger$call)
    for (batch in ledger$batches) write_batch(store, batch, ledger$call)
  }
  refuse(c(
    "The plan's workers failed, with {with_commas(replicates_left(ledger))} rows still to do.",
    i = "Every finished batch is saved. Restart the workers with {.fn future::plan}, and repeat the
      call with {.code checkpoint = {quoted_text(store$folder)}}."
  ), ledger$call, parent = loss, checkpoint = store$folder)
}

#' The parts of a study that may be the user's own functions
#' @param study List of `recipe`, `measures` and `seed`.
#' @noRd
users_code <- function(study) {
  constructors <- lapply(study$measures, function(measure) builder_of(measure)$constructor)
  c(study$measures, constructors, list(study$recipe[["make"]]))
}
