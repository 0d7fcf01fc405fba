# The predator invades at K = 2/3, and the Hopf point is at K = 7/3.
predator_and_prey <- function(capacity = 1, half_saturation = 1, mortality = 0.2, ...) {
  flow_model(
    chain_web(c("hare", "lynx")), "type2",
    capacity = capacity, half_saturation = half_saturation, efficiency = 0.5,
    mortality = mortality, ...
  )
}

# Eq. 1.5 of Awender (2023): logistic growth under a constant type III grazer.
grazed_model <- function(r) {
  flow_model(chain_web(c("x", "y")), "type3", growth = r, capacity = 10, constant = "y")
}

largest_imbalance <- function(model, state) {
  max(evaluate_model(check_model(model), state, 0, "imbalance"))
}

# The greatest distance from an eigenvalue of one set to the other set, against their size.
spectral_distance <- function(first, second) {
  gaps <- Mod(outer(first, second, "-"))
  max(apply(gaps, 1, min), apply(gaps, 2, min)) / max(Mod(first))
}
