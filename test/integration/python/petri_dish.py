"""Grows a dish with Petri's own code and a scripted provider, or reads one back. No claude program is run."""

import json
import sys
from pathlib import Path

from petri.analysis.convergence import load_agent_roles
from petri.cli.init import create_petri_dish
from petri.engine.processor import process_queue
from petri.graph.colony import ColonyGraph, deserialize_colony, serialize_colony
from petri.models import AssessmentResult, Colony, QueueEntry
from petri.reasoning.decomposer import decompose_claim
from petri.storage.queue import list_queue

SOURCE = {"url": "https://invented.invalid/page", "title": "Invented", "hierarchy_level": 1, "finding": "It is so."}


class Scripted:
    def decompose_claim(self, claim, clarifications, **_):
        return {"nodes": [{"level": 1, "claim_text": text} for text in ["True leaf", "False leaf", "Disputed leaf"]]}

    def assess_cell(self, cell_id, claim_text, context, agent_role, **_):
        verdict = {
            ("False leaf", "evidence_evaluator"): "EVIDENCE_REFUTES",
            ("Disputed leaf", "skeptic"): "CRITICAL_FLAW_FOUND",
        }.get((claim_text, agent_role), load_agent_roles()[agent_role].verdicts_pass[0])
        return AssessmentResult(agent=agent_role, verdict=verdict, summary=f"Said of {claim_text}", sources_cited=[SOURCE])

    def summarize_evidence(self, cell_id, claim_text, evidence_md, iteration):
        return f"Summary of {claim_text}"


def grow(dish):
    create_petri_dish(dish, dish_name="my-lab")
    result = decompose_claim("Old root", [], "my-lab", "old-root", Scripted())
    graph = ColonyGraph(colony_id="my-lab-old-root")
    for cell in result.cells:
        graph.add_cell(cell)
    for edge in result.edges:
        graph.add_edge(edge)
    colony = Colony(id="my-lab-old-root", dish="my-lab", center_claim="Old root", center_cell_id=result.cells[0].id)
    serialize_colony(graph, colony, dish / "petri-dishes" / "old-root")
    process_queue(dish, Scripted(), max_concurrent=1, all_cells=True)


def read(dish):
    states = {entry["cell_id"]: QueueEntry(**entry).queue_state.value for entry in list_queue(dish / "queue.json")}
    return [
        {
            "colony": folder.name,
            "level": cell.level,
            "cell_id": cell.id,
            "claim": cell.claim_text,
            "status": cell.status.value,
            "queue_state": states.get(cell.id, "queued"),
        }
        for folder in sorted((dish / "petri-dishes").iterdir())
        for cell in sorted(deserialize_colony(folder, "my-lab")[0].get_all_cells(), key=lambda cell: cell.id)
    ]


with open(sys.argv[1]) as source, open(sys.argv[2], "w") as output:
    job = json.load(source)
    if job.get("grow"):
        grow(Path(job["dish"]))
    json.dump(read(Path(job["dish"])), output)
