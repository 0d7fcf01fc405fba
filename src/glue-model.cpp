#include "glue-model.h"

#include <string>

#include "dynamics/linear-solution.h"
#include "glue-parallel.h"
#include "parameterise/balance.h"

namespace trophodyn {
namespace {

using Rcpp::_;

std::vector<Forcing> read_forcing(const Rcpp::List& table, const FlowModel& flow) {
  const int kinds = static_cast<int>(flow_parameters().size());
  const std::vector<int> parameter = read_indices(table, "parameter", kinds);
  const int count = static_cast<int>(parameter.size());
  const std::vector<int> index = read_indices(table, "index", INT_MAX, count);
  const std::vector<int> shape = read_indices(table, "shape", 2, count);
  const Vector amplitude = read_vector(table, "amplitude", count);
  const Vector period = read_vector(table, "period", count);
  const Vector phase = read_vector(table, "phase", count);
  const Vector duty = read_vector(table, "duty", count);
  std::vector<Forcing> terms;
  for (int k = 0; k < count; ++k) {
    const FlowParameter& forced = flow_parameters()[parameter[k]];
    require_intact(index[k] < static_cast<int>((flow.*forced.values).size()), "forcing");
    terms.push_back({&forced, index[k], amplitude[k],
                     Wave{static_cast<WaveShape>(shape[k]), period[k], phase[k], duty[k]}});
  }
  return terms;
}

FlowModel read_flow(const Rcpp::List& model) {
  const std::vector<int> forms = read_indices(model, "production", 6);
  FlowModel flow(static_cast<int>(forms.size()));
  const Vector constant = read_vector(model, "constant", flow.size);
  for (int i = 0; i < flow.size; ++i) {
    flow.production[i] = static_cast<Production>(forms[i]);
    flow.constant[i] = constant[i] != 0;
  }
  flow.resource = read_indices(model, "resource", flow.size);
  flow.affected = read_indices(model, "affected", flow.size);
  const int counts[] = {flow.size, static_cast<int>(flow.resource.size()),
                        static_cast<int>(flow.affected.size())};
  flow.consumer = read_indices(model, "consumer", flow.size, counts[1]);
  flow.competitor = read_indices(model, "competitor", flow.size, counts[2]);
  for (const FlowParameter& parameter : flow_parameters()) {
    flow.*parameter.values =
        read_vector(model, parameter.name, counts[static_cast<int>(parameter.per)]);
  }
  if (Rf_isVectorList(field(model, "forcing"))) flow.forcing = read_forcing(model["forcing"], flow);
  return flow;
}

SolverControl read_control(const Rcpp::List& control) {
  return {read_number(control, "rtol"),
          static_cast<Method>(read_indices(control, "method", 4, 1)[0]),
          read_number(control, "max_steps")};
}

}  // namespace

Model read_model(const Rcpp::List& model) {
  follow_simd_option();
  Model core;
  if (Rf_isNull(field(model, "A"))) {
    core.equations = read_flow(model);
  } else {
    Matrix a = read_matrix(field(model, "A"));
    require_intact(a.rows == a.cols, "A");
    Vector r = read_vector(model, "r", a.rows);
    core.equations =
        LotkaVolterra{std::move(r), std::move(a), read_number(model, "replicator") != 0};
  }
  core.equilibrium = read_optional_vector(model, "equilibrium", core.size());
  core.initial = read_optional_vector(model, "initial", core.size());
  core.extinction = read_optional_vector(model, "extinction", core.size());
  return core;
}

std::vector<Model> read_models(const Rcpp::List& models) {
  std::vector<Model> cores;
  cores.reserve(models.size());
  for (R_xlen_t k = 0; k < models.size(); ++k) cores.push_back(read_model(models[k]));
  return cores;
}

// Forcing is not written: no forced model is made in C++.
Rcpp::List write_model(const Model& model) {
  Rcpp::List list =
      Rcpp::List::create(_["equilibrium"] = model.equilibrium, _["initial"] = model.initial,
                         _["extinction"] = model.extinction);
  if (const LotkaVolterra* equations = model.lotka_volterra()) {
    list["r"] = equations->r;
    list["A"] = write_matrix(equations->a);
    list["replicator"] = equations->replicator;
    return list;
  }
  const FlowModel& flow = *model.flow();
  list["production"] = from_one(flow.production);
  list["constant"] = flow.constant;
  list["resource"] = from_one(flow.resource);
  list["consumer"] = from_one(flow.consumer);
  list["affected"] = from_one(flow.affected);
  list["competitor"] = from_one(flow.competitor);
  for (const FlowParameter& parameter : flow_parameters()) {
    list[parameter.name] = flow.*parameter.values;
  }
  return list;
}

RunSettings read_run(const Model& model, const Rcpp::List& request) {
  RunSettings run = default_settings(model, read_optional_vector(request, "initial", model.size()));
  run.times = read_optional_vector(request, "times", -1);
  const Vector extinction = read_optional_vector(request, "extinction", model.size());
  if (!extinction.empty()) run.extinction = extinction;
  const Vector divergence = read_optional_vector(request, "divergence", 1);
  if (!divergence.empty()) run.divergence = divergence[0];
  if (!Rf_isNull(field(request, "rtol"))) run.control = read_control(request);
  return run;
}

}  // namespace trophodyn

using namespace trophodyn;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_parameterise(const Rcpp::List& web, const Rcpp::List& settings) {
  const Web core = read_web(web);
  const BalanceSettings inputs = read_balance_settings(read_settings(settings), core);
  const Balance rates = balance(core, inputs, r_interrupt());
  if (rates.fault != BalanceFault::none) {
    const char* const faults[] = {"none",     "isolated", "unreachable", "loops",
                                  "overflow", "ratio",    "ceiling"};
    return Rcpp::List::create(_["fault"] = faults[static_cast<int>(rates.fault)],
                              _["culprits"] = from_one(rates.culprits),
                              _["feeding"] = rates.feeding);
  }
  return Rcpp::List::create(_["model"] = write_model(balanced_model(core, inputs, rates)),
                            _["basal"] = rates.basal, _["biomass"] = rates.biomass,
                            _["metabolism"] = rates.metabolism, _["feeding"] = rates.feeding,
                            _["predation"] = rates.predation, _["net_growth"] = rates.net_growth,
                            _["damping"] = rates.damping);
}

// `point` holds the `state` and the `time`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_evaluate(const Rcpp::List& model, const Rcpp::List& point, const std::string& quantity) {
  const Model core = read_model(model);
  const Vector state = read_vector(point, "state", core.size());
  const double time = read_number(point, "time");
  if (quantity == "link_losses") {
    require_intact(core.flow() != nullptr, "links");
    return Rcpp::wrap(flows_at(frozen_at(*core.flow(), time), state).loss);
  }
  const std::unique_ptr<Kernel> kernel = make_kernel(core);
  if (quantity == "derivatives") return Rcpp::wrap(derivatives(*kernel, state, time));
  if (quantity == "growth") return Rcpp::wrap(kernel->growth(time, state));
  if (quantity == "growth_slopes") return write_matrix(kernel->growth_slopes(time, state));
  if (quantity == "imbalance") return Rcpp::wrap(imbalance(*kernel, state, time));
  return write_matrix(jacobian(core, *kernel, state, time));
}

// Empty if there is no unique one.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_linear_solution(const Rcpp::List& model) {
  const Model core = read_model(model);
  require_intact(core.lotka_volterra() != nullptr, "A");
  return linear_solution(*core.lotka_volterra());
}
