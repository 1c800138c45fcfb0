"""The `[shell]` study: the lightest containment shell that holds, and the rotor's retirement limit.

A *candidate* is one shell on offer: a material and its sizes. It is *breached* in a sample whose
containment margin is below 1. It is judged on two bases:

- The *accident basis* decides. The shell must stop a fragment with the stated confidence, however
  long the rotor lasts.
- The *risk basis* is for comparison only. It limits the probability that the rotor fails before
  it is retired and that its fragment then breaches the shell.

Before any work starts, `planning` turns the section's keys (`schema`) into a `plan.ShellPlan`:

1. `candidates` lists each pair of a material and a stock thickness, or the rows of a `catalogue`.
2. `model_factor` gives each candidate its model uncertainty factor, the true capacity over the
   predicted one. It is assumed, unless `burst_tests` and `burst_calibration` estimate it.

`run` then takes these steps:

3. `sampling` draws the machines that are built to the design, and the life of each.
4. `retirement` sets the retirement limit from those lives.
5. `sampling` puts every candidate on the same machines, and counts its breaches.
6. `assessment` makes of those counts a row of `shell.csv` for each candidate.
7. `selection` finds the lightest candidate that holds, and the others that the report names.
8. `caveats` lists what a reader must know before trusting that choice.
9. `mass_life_tradeoff` finds the shell's mass for other retirement limits, and for more or less
   scatter of life. The gap between its curves is the value of information of better fatigue tests.

`summary` declares what is stored, and `paths` names the inputs and outputs that the study uses.
The shell's capacity itself is in `spinward.models.containment`: this study only asks for its
outputs. `spinward.studies.recommendation` settles afterwards which shell to build.
"""
