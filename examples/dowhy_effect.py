"""A graph from fastlingam tells DoWhy what to adjust for."""

import numpy as np
import pandas as pd
from dowhy import CausalModel

import fastlingam

noise = np.random.default_rng(0).uniform(-1, 1, (3, 5000))
income = noise[0]
exercise = income + noise[1]
health = 0.5 * exercise + 2 * income + noise[2]
frame = pd.DataFrame({"health": health, "exercise": exercise, "income": income})

graph = fastlingam.LiNGAM().fit(frame).to_networkx()
model = CausalModel(frame, treatment="exercise", outcome="health", graph=graph)
estimate = model.estimate_effect(model.identify_effect(), method_name="backdoor.linear_regression")

print(f"Ignoring income: {np.polyfit(exercise, health, 1)[0]:.2f}")
print(f"With the graph:  {estimate.value:.2f} (the truth is 0.50)")
