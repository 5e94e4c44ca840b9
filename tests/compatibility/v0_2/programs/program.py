"""A program on the Python API of release 0.2. It prints its findings as JSON."""

import json
import tempfile
import warnings
from pathlib import Path

import hjlab
import numpy as np

warnings.simplefilter("ignore", hjlab.SolutionWarning)
found = {}
domain = [(-1, 1), (-1, 1)]
places = [(0.1, 0.62), (-0.55, 0.2)]
named = {"scheme": "weno5-jp", "boundary": "extrapolate", "cfl": 0.5}
x, y = hjlab.nodes(domain, (33, 33))
circle, speed = np.hypot(x, y) - 0.3, 1 + 0.2 * y

fractions = []
solution = hjlab.solve(
    "a*c*hypot(px, py)",
    initial=circle,
    domain=domain,
    end=0.2,
    arrays={"c": speed},
    parameters={"a": 0.9},
    snapshots=[0.1],
    threads=1,
    cross_check="off",
    progress=fractions.append,
    **named,
)
assert isinstance(solution, hjlab.Solution) and isinstance(solution.warnings, list)
assert "phi" in solution.fields and (solution.field("phi") == solution.phi).all()
found["solve"] = [solution.time, solution.steps, solution.phi[20, 25], solution.axes[1][3]]
found["points"] = [solution(places), solution(places, degree=1), solution(places, "phi_x")]
found["gradient"] = [solution.gradient[:, 20, 25], *solution.gradient_at(places)]
found["snapshots"] = [[time, phi[20, 25]] for time, phi in solution.snapshots.items()]


def hamiltonian(x, p, t, phi, a):
    turning = np.array([-x[1], x[0]]) @ p
    return speed * np.linalg.norm(p) + np.where(t < 1, a, 0) * turning + np.clip(phi, -9, 9) / 5


traced = hjlab.solve(hamiltonian, circle, domain, 0.2, parameters={"a": 0.5}, **named)
found["tracing"] = traced(places)

wave = hjlab.solve(
    "px",
    lambda x: np.sin(np.pi * x[0]),
    [(-1, 1)],
    0.6,
    shape=(32,),
    start=0.5,
    step=0.004,
    boundary="periodic",
    second_order="0.01*pxx",
    diffusivity=0.01,
    scheme={"reconstructor": "weno5-z", "integrator": "rk4"},
)
found["wave"] = [wave.steps, *wave.phi[::8]]
inflow = hjlab.solve(
    "px",
    "sin(x)",
    [(0, 1)],
    0.3,
    shape=(21,),
    boundary="inflow",
    boundary_value=lambda x, t: np.sin(x[0] - t),
    max_step=0.01,
    speed_bounds=[1],
    scheme="weno5-jp",
)
found["inflow"] = inflow.phi[::5]

solver = hjlab.Solver("c*hypot(px, py)", circle, domain, end=0.3, arrays={"c": speed}, **named)
length = solver.step()
solver.advance(0.1)
solver.restart(solver.phi + 0.01, arrays={"c": -speed})
assert not solver.finished
solver.advance()
assert solver.finished
found["solver"] = [length, solver.time, *solver(places)]

boat = hjlab.Dynamics(
    lambda x, u, d: [u[0] + d[0], u[1]],
    control=hjlab.Ball([0, 0], 1),
    disturbance=hjlab.Box(-0.1, 0.1),
)
goal = np.hypot(x - 0.5, y) - 0.25
reach = hjlab.solve(
    boat,
    goal,
    domain,
    end=1,
    boundary="away-from-zero",
    scheme={"reconstructor": "weno5-z", "limiter": "sign-preserving"},
    tube=True,
    target=goal,
    obstacle="hypot(x, y - 0.6) - 0.2",
    arrival_time=True,
    snapshots=20,
)
start = [-0.3, -0.3]
path = reach.trajectory(start)
assert isinstance(path, hjlab.Trajectory) and path.outcome == "arrived"
assert len(path.times) == len(path.states) == len(path.controls) == len(path.disturbances)
found["arrival"] = [reach.arrival_time[12, 12], reach(start, "arrival_time")]
plain = hjlab.solve(boat, goal, domain, 0.3, **named)
found["inputs"] = [*plain.control(start), *plain.disturbance(start)]
found["trajectory"] = [path.arrival_time, path.clearance, *path.states[-1], *path.controls[0]]

manifest = {
    "problem": "burgers-1d",
    "schemes": ["weno5-jp", "weno5-zq"],
    "grid": {"resolutions": [20, 40]},
    "outputs": ["npy"],
}
with tempfile.TemporaryDirectory() as out:
    options = {"overrides": {"time.end": 0.05}, "fields": ["phi", "error"], "progress": False}
    study = hjlab.run(manifest, out=out, **options)
    assert (Path(out) / "results.json").exists()
    assert hjlab.run(manifest, out=out, resume=True, **options).runs[3].ok
run = study.runs[3]
assert isinstance(study, hjlab.Study) and isinstance(run, hjlab.Run) and "weno5-zq" in str(study)
assert run.ok and run.scheme == "weno5-zq" and not run.case and run.warnings == []
assert len(study.results["runs"]) == 4
found["run"] = [*run.resolution, run.errors["l1"], run.orders["l1"], run.phi[7], run.axes[0][7]]
found["error"] = run.fields["error"][7]

# These are checked against the truth, since hjlab chooses how to compute them.
assert abs(hjlab.signed_distance(x**2 + y**2 - 0.09, domain) - circle)[8:25, 20].max() < 1e-3
assert ((hjlab.signed_distance(circle < 0, domain) < 0) == (circle < 0)).all()
for order in (1, 3, 5):
    times = hjlab.travel_time(2 + 0 * x, sources=[(0, 0)], domain=domain, order=order)
    assert abs(times - np.hypot(x, y) / 2).max() < (0.04 if order == 1 else 0.005)
renewed = hjlab.solve(
    "0", 3 * circle, domain, 0.1, modifiers=[{"name": "reinitialize", "every": 1}]
)
assert abs(renewed(places) - np.hypot(*np.transpose(places)) + 0.3).max() < 0.01
steady = hjlab.solve("abs(px) - 1", "2*abs(x)", [(-1, 1)], 50, shape=21, sources=[[0]], steady=1e-6)
assert steady.time < 50 and abs(steady([0.5]) - 0.5) < 1e-3

for error, formula in [(ValueError, "px +"), (hjlab.RunError, "px + sqrt(0.05 - t)")]:
    try:
        hjlab.solve(formula, circle, domain, 0.2, step=0.01, **named)
    except error:
        continue
    raise AssertionError(f"{formula} raises no {error.__name__}")

print(json.dumps({name: np.ravel(values).tolist() for name, values in found.items()}, indent=1))
