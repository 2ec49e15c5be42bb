"""Why a run failed. A simulation is deterministic, so the scenario is run again for the explainer."""
