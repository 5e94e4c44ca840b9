#!/bin/bash
# Command lines of release 0.2. Run it in an empty folder, with hjlab on the PATH.
set -euxo pipefail

status_is() {
  local status=0
  "${@:2}" || status=$?
  [ "$status" = "$1" ]
}

echo '{"name": "small", "problem": "burgers-1d", "schemes": ["weno5-jp"],
       "grid": {"resolutions": [20, 40]}, "outputs": ["csv", "vtk"]}' >small.json
hjlab --version
hjlab --help
hjlab run --help
hjlab list >list.txt
grep -q weno5-jp list.txt
hjlab list --json >list.json
hjlab describe weno5-jp
hjlab schema >schema.json
hjlab reference >reference.md
hjlab man-page >hjlab.1
hjlab completion >completion.bash
bash -n completion.bash
hjlab run small.json --dry-run
[ ! -e results ]
hjlab run small.json --strict
[ -s results/small/results.csv ]
mkdir plugins
hjlab run small.json --out other --threads 2 --plugin-path plugins --resume \
  --set time.end=0.05 --set 'grid.resolutions=[30]'
[ -d other/weno5-jp/30 ]
hjlab report results/small other --out both
[ -s both/report.html ]
hjlab check upwind1 --json >check.json
hjlab new integrator mine
[ -s mine.cpp ]
hjlab build --help
hjlab compare --help
hjlab reproduce --help
status_is 2 hjlab run absent.json
status_is 2 hjlab run small.json --set no_such_key=1
status_is 1 hjlab run small.json --out failed \
  --set 'problem={"name": "formula", "hamiltonian": "px + sqrt(0.1 - t)", "initial": "x", "domain": [[0, 1]]}'
