"""wake-uq run and wake-uq demo."""

from __future__ import annotations

from wake_uq.cli.common import (
    DEFAULT_OUTPUT,
    MonteCarlo,
    NoReport,
    Output,
    Scheduler,
    Seed,
    SkipCorrupt,
    Sobol,
    Study,
    Workers,
    deliver,
    progress_bar,
    summary_lines,
)


def run(
    study: Study,
    output: Output = DEFAULT_OUTPUT,
    monte_carlo: MonteCarlo = None,
    sobol: Sobol = False,
    seed: Seed = 0,
    workers: Workers = None,
    no_report: NoReport = False,
    scheduler: Scheduler = None,
    skip_corrupt: SkipCorrupt = False,
) -> None:
    """Reduce a probe or PIV study, with uncertainty budgets.

    Gives the velocities, the harmonics and the wake fraction.
    """
    from wake_uq.study.run import run_study

    with progress_bar() as progress:
        result = run_study(
            study,
            monte_carlo=monte_carlo,
            sobol=sobol,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            skip_corrupt=skip_corrupt,
            progress=progress,
        )
    deliver(result, output, no_report, summary_lines(result.summary))


def demo(
    output: Output = DEFAULT_OUTPUT,
    monte_carlo: MonteCarlo = None,
    sobol: Sobol = False,
    seed: Seed = 0,
    workers: Workers = None,
    no_report: NoReport = False,
) -> None:
    """Run the bundled simulated rake survey. Its study and tables are left in DIR/demo-study to copy from."""
    from wake_uq.study.demo import write_demo_study

    run(write_demo_study(output / "demo-study"), output, monte_carlo, sobol, seed, workers, no_report)
