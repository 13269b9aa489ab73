# What `committeenet compare` knows of the workflow's tables. Patterns are those of a shell.

# Rounding on another processor or NumPy. Numbers a and b agree where
# |a - b| <= atol + rtol * max(|a|, |b|). The first entry that fits holds.
tolerances:
  # These quote numbers to a few digits, and the last may round the other way.
  - {columns: [note, objection, reason], rtol: 0.02, atol: 0.011}
  - {columns: robust_set, rtol: 0.01, atol: 0.001}
  # A start on the edge between two optima, or a step on the edge of convergence, may go either way.
  - {columns: [starts, iterations], atol: 2}
  # The unpenalised likelihood climbs toward a singular matrix, and the logits' Hessian is numerical.
  - {files: "*published_checks.csv", rtol: 0.002, atol: 0.002}
  - {files: "*logit_checks.csv", rtol: 0.002, atol: 1.0e-5}
  - {files: "*replication.csv", rows: "*unpenalised*", rtol: 0.002, atol: 0.002}
  # The search for a lead's peak has numerical gradients, which magnify rounding. Over 40 patterns of
  # rounding, the whole history's leads moved by 4e-7 at most and the other terms by 1.3e-5. A
  # stricter search moves them by 3e-5 and 3e-4, so these allow for less than the fit's own error.
  - {files: "*leads.csv", columns: estimate, rtol: 1.0e-5, atol: 3.0e-6}
  - {files: "*leads.csv", columns: [news_persistence, inertia, carry_over], atol: 1.0e-4}
  - {rtol: 1.0e-5, atol: 1.0e-7}

# Older names for the Monte Carlo error of a column.
errors: {p_placebo: p_placebo_error}

# These describe the simulation and not its subject, so any two runs differ in them.
diagnostics:
  - columns: ["*mc_error", p_placebo_error, log_odds_error, "*error_bound", effective_sample_size,
              rounds, "*r_hat", ess, "ess_*", carried_by, rests_on]

# A verdict may differ where a simulated number of its row lies on either side of a threshold in the
# two runs. A threshold is a number or a key of the config; `any` is for one that varies by row.
verdicts:
  - files: ["*ties.csv", "*traits.csv", "*leads.csv"]
    columns: supported
    follow: {p_adjusted: questions.level}
  - files: ["*weights.csv", "*table_?.csv"]
    columns: [supported, verdict, objection, survives_priors]
    follow: {p_value: networks.level, p_adjusted: networks.level, p_placebo: networks.level,
             probability: latent.threshold, carried_by: [5.5]}
  - files: ["*weights.csv", "*table_?.csv"]
    columns: survives_priors
    follow: {probability_rarer: latent.threshold, probability_weaker: latent.threshold,
             probability_stronger: latent.threshold}
  - files: "*exogeneity.csv"
    columns: [verdict, reason]
    follow: {odds: [exogeneity.decisive_odds, 1/exogeneity.decisive_odds]}
  - {files: "*replication.csv", columns: [verdict, reason], follow: {reproduced: any}}

# These count the verdicts on a network's links, so may differ where one of those does.
counts:
  - {files: "*influence.csv", of: weights.csv}
  - {files: "*placebo.csv", columns: [significant, supported, beyond_placebo], of: weights.csv}

# The numbers in these sentences are quoted from simulated columns of other tables.
quotations:
  - {files: "*claims.csv", columns: shown}

# Remarks, between semicolons, that one run may make and another not.
chance_remarks:
  - "* draws failed"
  - "* draws have no exact solution near this one"
  - another seed could change the placebo's verdict
  - increase placebo.chains and draws
  # The numbers and verdicts behind these are compared in their own columns.
  - the model misses *
  - another reasonable prior would not support *
  - "* rests on a few *"
  - no dimension is spare*
  - the placebo's chains differ*

# Rows that one run may have and another not, or have otherwise, `unless` a flag in them is true.
chance_rows:
  - files: "*reasons.csv"
    rows: ["*code=inexact_draws*", "*code=misfit_*", "*code=prior_sensitive*", "*code=few_meetings*",
           "*code=no_spare_dimension*", "*code=placebo_not_mixed*"]
  - {files: ["*latent_moves.csv", "*latent_diagnostics.csv"]}
  # This repeats a cell of dependence.csv.
  - {files: "*published_checks.csv", rows: "*check=our CD p-value*"}
  # Random starts find a sample of the many compromises that follow the exact solutions.
  - {files: "*solutions.csv", rows: &later ["*solution=[2-9]*", "*solution=1[0-9]*"], unless: exact}
  - {files: "*constraints.csv", rows: *later}
