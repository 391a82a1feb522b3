"""Every benchmark, one after another: python -m benchmarks FOLDER_OF_CORPORA"""

import argparse

from benchmarks import (
    background,
    blend,
    budget,
    cases,
    classes,
    disputes,
    files,
    grouping,
    invariances,
    method,
    own_code,
    paper,
    scale,
    segmentation,
    speed,
    verification,
    workers,
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("data", help="the folder of corpora")
folder = parser.parse_args().data
for benchmark in (
    speed,
    scale,
    files,
    own_code,
    workers,
    paper,
    budget,
    method,
    invariances,
    background,
    classes,
    disputes,
    blend,
    cases,
    verification,
    grouping,
    segmentation,
):
    print(f"\n# {benchmark.__name__}\n")
    benchmark.main([folder])
