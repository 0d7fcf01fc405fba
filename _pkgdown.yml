template:
  bootstrap: 5

reference:
  - title: Get a web in, and out
    contents: [foodweb, read_foodweb, read_foodwebs, as_foodweb, write_foodweb, as_igraph,
               as.matrix.foodweb]
  - title: Inspect and edit a web
    contents: [summary.foodweb, autoplot.foodweb, trophic_levels, edit-webs, interactions, prune,
               break_loops,
               trophic_species, projection, projection_metrics]
  - title: Keep what was measured
    contents: [mass_balance, balanced-models, ecosim]
  - title: Make a model
    contents: [trophodyn-models, parameterise, add_physiology, bioenergetic_model,
               allometric_model, seasonal_model,
               flow_model, four_species_model, glv_model, competition_model, replicator_form,
               set_parameters, drivers, set_forcing, add_term, add_foraging]
  - title: Steady states and their stability
    contents: [equilibrium, feasibility, stability, explain_stability,
               autoplot.trophodyn_stability, jacobian,
               derivatives, autoplot.trophodyn_model, allometric_slope,
               saturated_point, competition_verdict, feasibility_domain,
               feasibility_test]
  - title: Simulate and disturb
    contents: [simulate.trophodyn_model, simulate.trophodyn_run,
               as.matrix.trophodyn_run, event, chance, persistence, robustness, rewiring, assemble,
               keystones, resilience, press_response, compare_densities, regulation_sensitivity,
               lyapunov_function, yield_curve, reference_points, add_control, indicators]
  - title: Space
    contents: [spatial_model, spatial-questions, landscape_recipe]
  - title: Fit to time series
    contents: [fit_model, predict.trophodyn_fit, backtest, logLik.trophodyn_fit]
  - title: Predict under uncertainty
    contents: [perturb_recipe, sign_recipe, press_response.trophodyn_recipe,
               simulate.trophodyn_recipe, rank_inputs]
  - title: Stability for any functional form
    contents: [generalise, stability_profile, stability_sample, stability_boundary,
               profile_difference, link_effects, enrichment_path]
  - title: Bifurcations, cycles and chaos
    contents: [fixed_points, continuation, phase_portrait, four_species_survey, attractor,
               periodic_orbit, lyapunov, bifurcation_diagram, attractor-plots]
  - title: Many webs
    contents: [ensemble, draw, summary.trophodyn_ensemble, integral_stability, niche_recipe,
               rank_web, mass_recipe, allometric_recipe, competition_recipe, hierarchy_recipe,
               measure_topology, measure_stability, measure_profile, measure_sample,
               measure_robustness]
  - title: Data
    contents: [bundled-webs, beaufort, woodland]
  - title: General
    contents: [plot.trophodyn_object, trophodyn-tables, trophodyn-species,
               trophodyn-options, trophodyn-limits]

articles:
  - title: Guides
    navbar: ~
    contents: [trophodyn, your-data, why-and-how-sure, drivers, tipping-points, seasons, ecopath,
               advice, space,
               fitting, own-equations, large-studies]
  - title: Background
    navbar: Background
    contents: [models, performance]
  - title: Validation
    desc: Published results beside ours, with what does not reproduce.
    navbar: Validation
    contents: [does-it-predict, classics, pimenov, hierarchy, sauve-barraquand, projections, bifurcations,
               awender-ranks, awender-beaufort]
