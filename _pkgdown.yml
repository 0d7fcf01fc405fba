template:
  bootstrap: 5

reference:
  - title: Start here
    desc: The overview lists the steps for each kind of data, and one guide for each.
    contents: [trophodyn-package]
  - subtitle: A spreadsheet of who eats whom
    contents: [read_foodweb, add_physiology, mass_balance, parameterise, stability,
               explain_stability, keystones, event, simulate.trophodyn_model, perturb_recipe]
  - subtitle: An Ecopath model
    contents: [read_foodweb, mass_balance, ecosim, event, simulate.trophodyn_model, yield_curve,
               reference_points, fit_model, backtest, add_control]
  - subtitle: Random webs
    contents: [niche_recipe, mass_recipe, bioenergetic_model, glv_model, measure_stability,
               measure_robustness, ensemble, draw]
  - title: Get a web in, and out
    contents: [foodweb, read_foodweb, read_foodwebs, as_foodweb, write_foodweb, as_igraph,
               as.matrix.foodweb]
  - title: Inspect and edit a web
    contents: [summary.foodweb, autoplot.foodweb, trophic_levels, edit-webs, interactions, prune,
               break_loops, trophic_species]
  - title: Keep what was measured
    contents: [mass_balance, balanced-models, ecosim]
  - title: Make a model
    contents: [trophodyn-models, parameterise, add_physiology, bioenergetic_model, allometric_model,
               seasonal_model, flow_model, glv_model, set_parameters, drivers, set_forcing,
               add_term, add_foraging]
  - title: Steady states and their stability
    contents: [equilibrium, feasibility, stability, explain_stability, autoplot.trophodyn_stability,
               jacobian, derivatives, autoplot.trophodyn_model, feasibility_domain]
  - title: Simulate and disturb
    contents: [simulate.trophodyn_model, simulate.trophodyn_run, as.matrix.trophodyn_run, event,
               chance, persistence, robustness, rewiring, assemble, keystones, resilience,
               press_response, yield_curve, reference_points, add_control, indicators]
  - title: Space
    contents: [spatial_model, spatial-questions, landscape_recipe]
  - title: Fit to time series
    contents: [fit_model, predict.trophodyn_fit, backtest, logLik.trophodyn_fit]
  - title: Predict under uncertainty
    contents: [perturb_recipe, sign_recipe, press_response.trophodyn_recipe,
               simulate.trophodyn_recipe, rank_inputs]
  - title: Stability for any functional form
    contents: [generalise, stability_profile, stability_sample, stability_boundary,
               profile_difference]
  - title: Bifurcations, cycles and chaos
    contents: [fixed_points, continuation, phase_portrait, attractor, periodic_orbit, lyapunov,
               bifurcation_diagram, attractor-plots]
  - title: Many webs
    contents: [ensemble, draw, summary.trophodyn_ensemble, niche_recipe, mass_recipe,
               allometric_recipe, measure_topology, measure_stability, measure_profile,
               measure_sample, measure_robustness]
  - title: Tools for one paper
    desc: These reproduce published work, and most users will not need them.
    contents: [four_species_model, four_species_survey, rank_web, link_effects, enrichment_path,
               integral_stability, compare_densities, regulation_sensitivity, feasibility_test,
               hierarchy_recipe, saturated_point, replicator_form, lyapunov_function, projection,
               projection_metrics, competition_model, competition_recipe, competition_verdict,
               allometric_slope]
  - title: Data
    contents: [bundled-webs, beaufort, woodland]
  - title: General
    contents: [plot.trophodyn_object, trophodyn-tables, trophodyn-species, trophodyn-options,
               trophodyn-limits, trophodyn-arguments]

articles:
  - title: Start here
    desc: One guide each for a spreadsheet, an Ecopath model and random webs.
    navbar: Start here
    contents: [trophodyn, ecopath, large-studies]
  - title: More questions
    navbar: More questions
    contents: [your-data, why-and-how-sure, drivers, tipping-points, seasons, advice, space,
               fitting, own-equations]
  - title: Background
    navbar: Background
    contents: [models, other-packages, performance]
  - title: Validation
    desc: Published results beside ours, with what does not reproduce.
    navbar: Validation
    contents: [does-it-predict, classics, pimenov, hierarchy, sauve-barraquand, projections, bifurcations,
               awender-ranks, awender-beaufort]
