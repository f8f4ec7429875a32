"""A study's results as CSV tables and one self-contained HTML page."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs
from plotly.subplots import make_subplots

from lmd_core.experiments.comparison import MEASURES, PREFIX, SETUPS, Finding, Row, paired_findings, table3
from lmd_core.experiments.runs import Run
from lmd_core.experiments.taguchi import Tuning
from lmd_core.export import write_whole
from lmd_core.export.csv_file import table_bytes
from lmd_core.export.scene import PALETTE
from lmd_core.model.method_names import method_label

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1F2933; max-width: 1100px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; font-size: 13px; margin: 1em 0 } th { background: #EEF2F6 }
td, th { padding: 3px 10px; border-bottom: 1px solid #CBD2D9; text-align: right }
td:first-child, th:first-child { text-align: left }
"""
TITLES = {
    "instance": "Instance", "cdps": "CDPs", "trial": "Trial", "iterations": "Iterations", "ants": "Ants", "alpha": "α",
    "beta": "β", "rho": "ρ", "mean_ratio": "Mean cost over best", "sn_db": "S/N (dB)",
} | {
    f"{prefix}_{key}": f"{method_label(method)}: {title}"
    for method, prefix in PREFIX.items()
    for key, title in (MEASURES | {"gap_best": "Gap % (best)", "gap_mean": "Gap % (mean)"}).items()
}  # fmt: skip


def write_comparison(folder: Path, runs: Sequence[Run], methods: Sequence[str], about: str) -> dict[str, list[Finding]]:
    """Writes runs.csv, report.html, and table3.csv and tests.csv with a `setup` column. Returns the tests."""
    parts, tables, tests, findings = [f"<p>{escape(about)}</p>", _failures(runs)], [], [], {}
    for setup in dict.fromkeys(run.label for run in runs):
        rows = table3([run for run in runs if run.label == setup], methods)
        findings[setup] = paired_findings(rows, methods)
        tested = [_test_row(finding) for finding in findings[setup]]
        tables += [{**row, "setup": setup} for row in rows]
        tests += [{**row, "setup": setup} for row in tested]
        parts += [
            f"<h2>{escape(SETUPS[setup])}</h2><h3>Paired t-tests over the instances (Tables 4 and 5)</h3>",
            _table(tested) if tested else "<p>A test needs two methods and two instances.</p>",
            f"<h3>By instance (Fig. 3)</h3>{_plot(_by_instance(rows, methods))}",
            f"<h3>Results (Table 3)</h3><p>Gap % is in km, against {method_label(methods[0])}.</p>{_table(rows)}",
        ]
    _write_tables(folder, runs, {"table3.csv": tables, "tests.csv": tests})
    _write_page(folder, "Comparison of methods", parts)
    return findings


def write_tuning(
    folder: Path, runs: Sequence[Run], tuning: Tuning, levels: Mapping[str, Sequence[float]], about: str
) -> None:
    """Writes runs.csv, trials.csv, report.html and parameters.json."""
    figure = make_subplots(cols=len(levels), shared_yaxes=True, subplot_titles=[TITLES[name] for name in levels])
    for column, (name, means) in enumerate(tuning.effects.items(), 1):
        line = go.Scatter(x=[f"{level:g}" for level in levels[name]], y=means, line_color=PALETTE[0], showlegend=False)
        figure.add_trace(line, row=1, col=column)
    figure.update_xaxes(type="category").update_layout(yaxis_title="Mean S/N (dB); higher is better", height=380)
    chosen = ", ".join(f"{TITLES[name]} = {level:g}" for name, level in tuning.chosen.items())
    parts = [
        f"<p>{escape(about)}</p>{_failures(runs)}<h2>Chosen levels</h2><p>{chosen}</p>",
        f"<h2>Main effects</h2>{_plot(figure)}<h2>The 18 trials</h2>{_table(tuning.trials)}",
    ]
    _write_tables(folder, runs, {"trials.csv": tuning.trials})
    _write_page(folder, "Taguchi tuning of the ant colony", parts)
    write_whole(folder / "parameters.json", json.dumps(tuning.chosen, indent=1).encode())


def _test_row(finding: Finding) -> Row:
    test = finding.test
    return {
        "Difference": f"{method_label(finding.first)} - {method_label(finding.second)}", "Measure": finding.measure,
        "Mean": test.mean, "Std. deviation": test.deviation, "95% from": test.low, "95% to": test.high,
        "t": test.t, "df": test.pairs - 1, "p": test.p, "Verdict": finding.verdict,
    }  # fmt: skip


def _by_instance(rows: Sequence[Row], methods: Sequence[str]) -> go.Figure:
    figure = make_subplots(2, 2, subplot_titles=list(MEASURES.values()), vertical_spacing=0.14)
    for place, measure in enumerate(MEASURES):
        for method, colour in zip(methods, PALETTE, strict=False):
            line = go.Scatter(
                x=list(range(1, len(rows) + 1)),
                y=[row[f"{PREFIX[method]}_{measure}"] for row in rows],
                mode="lines+markers",
                name=method_label(method),
                legendgroup=method,
                showlegend=not place,
                line_color=colour,
            )
            figure.add_trace(line, row=place // 2 + 1, col=place % 2 + 1)
    return figure.update_xaxes(title_text="Instance", row=2).update_layout(height=620)


def _plot(figure: go.Figure) -> str:
    return str(
        figure.update_layout(template="plotly_white", margin_t=40).to_html(full_html=False, include_plotlyjs=False)
    )


def _failures(runs: Sequence[Run]) -> str:
    failed = [{"instance": r.instance, "Method": r.method, "Seed": r.seed, "Reason": r.error} for r in runs if r.error]
    return f"<h2>Failed runs, left out of the figures ({len(failed):,})</h2>{_table(failed[:50])}" if failed else ""


def _table(rows: Sequence[Row]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.3f}"
        return "failed" if value is None else escape(str(value))

    head = "".join(f"<th>{escape(TITLES.get(key, key))}</th>" for key in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{cell(value)}</td>" for value in row.values()) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def _write_tables(folder: Path, runs: Sequence[Run], tables: Mapping[str, Sequence[Row]]) -> None:
    for name, rows in {"runs.csv": [run._asdict() for run in runs], **tables}.items():
        write_whole(folder / name, table_bytes([*(row.keys() for row in rows[:1]), *(row.values() for row in rows)]))


def _write_page(folder: Path, title: str, parts: Sequence[str]) -> None:
    head = f'<!DOCTYPE html><meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
    head += f"<script>{get_plotlyjs()}</script>"
    write_whole(folder / "report.html", f"{head}<h1>{title}</h1>{''.join(parts)}".encode())
