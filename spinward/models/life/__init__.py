"""Life: stress at the rotor's hot spots, its damage and fatigue, the shaft and the bearings.

A life is counted in runs, each a start, a hold and a stop. The laws have powers above 50, so lives
are carried as natural logarithms until `outputs` names them.

- Stress: `hot_spots`, their `notch`, and its `relaxation`. `governing` picks those that count.
- The laws, as functions of arrays: `continuum_damage`, `linear_summation`, `strain_life` and
  `sn_curve`, with `power_sum_solver`.
- Those laws on a batch: `creep_fatigue` and `fatigue`, with `material_constants` and
  `parameter_uncertainty`.
- The life of each part: `rotor`, `shaft` and `bearings`. `damage_curve` is for one design.
"""
