"""Branch-and-price in SCIP.

SCIP solves the LPs, orders the nodes and calls the plug-ins. The proof is kept here: a branch
leaves `open` only when a bound of the master rules it out, when it is split, or when all in it
is decided. If SCIP drops a node for any other reason, the branch's bound still counts.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT

from bpmkp.lp.guarded import GuardedModel, guarded_model
from bpmkp.problem.scaling import Scaling
from bpmkp.tree import splitting
from bpmkp.tree.brancher import Brancher
from bpmkp.tree.enforcer import Enforcer
from bpmkp.tree.heuristic import Heuristic
from bpmkp.tree.master import Master, fractional
from bpmkp.tree.node import Branch, Changes, Node
from bpmkp.tree.pricer import Pricer
from bpmkp.tree.scip_master import ScipMaster

TOP_PRIORITY = 10_000_000
HEURISTIC_PERIOD = 256  # heuristics run at nodes 1, 2, 4 and so on up to this, then this often
NODES_PER_BOUND = 16
NODE_EFFORT = 0.5  # what a node takes beside its LPs and its pricing


class Tree:
    """The search of a master. `node_order` is as in `ScipMaster.order_nodes`."""

    def __init__(
        self,
        master: Master,
        scaling: Scaling,
        pricer: Pricer,
        brancher: Brancher,
        heuristics: Sequence[Heuristic] = (),
        node_order: str = "estimate",
        branches: Sequence[Branch] | None = None,
        scope: ExitStack | None = None,
    ) -> None:
        """With a `scope`, SCIP is only paused between runs, and is freed when the scope ends."""
        self.master, self.search, self.scaling = master, master.search, scaling
        self.pricer, self.brancher, self.heuristics = pricer, brancher, heuristics
        self.node_order = node_order
        self.open = dict.fromkeys([Branch(self.search.bound)] if branches is None else branches)
        self.nodes = 0
        self._last_node = math.inf
        self._fresh = False
        """This is true while SCIP's current node is yet to be counted."""
        self.before_branching: Callable[[Node], float] | None = None
        """This hook may find solutions, and lower the node's bound. It returns its work, in
        nodes."""
        self._running: ExitStack | None = None
        self._pauses = scope is not None
        if scope is not None:
            scope.callback(self.release)

    def run(self, nodes: int | None = None) -> None:
        """Search until no branch is open, or for so many more nodes. A later call goes on."""
        self._last_node = math.inf if nodes is None else self.nodes + nodes
        use_lp = True
        while self.report_bound() and self.nodes < self._last_node:
            before = set(self.open), len(self.master.profits)
            self._run_scip(use_lp=use_lp)
            # What SCIP drops twice without a proof is beyond its LP, and is enumerated without.
            use_lp = (set(self.open), len(self.master.profits)) != before

    def report_bound(self) -> bool:
        """Pass the bound of the open branches on to the search. Say whether any still matters."""
        target = self.search.target
        self.open = dict.fromkeys(branch for branch in self.open if branch.bound >= target)
        self.search.tighten(max([self.master.pending_bound, *(each.bound for each in self.open)]))
        return bool(self.open) and not self.search.closed

    def release(self) -> None:
        """Free a SCIP that is paused. The open branches stay, and the next run starts another."""
        if self._running is not None:
            running, self._running = self._running, None
            del self._scip
            running.close()

    def _run_scip(self, *, use_lp: bool) -> None:
        plugins, is_paused = (self.pricer, self.brancher, *self.heuristics), False
        try:
            model = self._scip.model if self._running and use_lp else self._new_scip(use_lp=use_lp)
            for plugin in plugins:  # another tree may have used them meanwhile
                plugin._tree, plugin.model = self, model
            model.setParam("limits/totalnodes", -1)
            model.optimize()
            is_paused = model.getStatus() == "totalnodelimit" and self._scip.is_whole
        finally:
            for plugin in plugins:
                plugin._tree = plugin.node = None
            if not (is_paused and use_lp):
                self.release()

    def _new_scip(self, *, use_lp: bool) -> GuardedModel:
        self.release()
        with ExitStack() as running:
            model = running.enter_context(guarded_model(self.search.deadline, poll=False))
            self._scip = scip = ScipMaster(model, self.master)
            self._running = running.pop_all()
        self._by_number: dict[int, Branch] = {}
        self._number: int | None = None
        self._node: Node | None = None
        scip.order_nodes(self.node_order, TOP_PRIORITY)
        model.setParam("randomization/lpseed", self.search.seed() % 2**30)
        if not use_lp:
            model.setParam("lp/solvefreq", -1)
        model.includePricer(self.pricer, "patterns", "prices the master's columns")
        model.includeBranchrule(self.brancher, "choices", "", TOP_PRIORITY, -1, 1.0)
        for number, heuristic in enumerate(self.heuristics):
            timing = SCIP_HEURTIMING.AFTERLPNODE
            model.includeHeur(heuristic, f"plugin-{number}", "", "h", timingmask=timing)
        Enforcer(self.enforce, self.enforce_without_lp, self.propagate, scip.variables).include(
            model
        )
        return model

    def _focus(self) -> Node | None:
        """The node that SCIP is at. None at its root, which only hands out the open branches."""
        number = self._scip.node_number()
        if number != self._number:
            self._scip.start()
            branch = self._by_number.pop(number, None)
            if self._number is None and len(self.open) == 1:
                (only,) = self.open
                branch = None if only.parent else only
            self._number = number
            self._node = None if branch is None else Node(self.master, self.scaling, branch)
            for plugin in (self.pricer, self.brancher, *self.heuristics):
                plugin.node = self._node
            self._fresh = True
        return self._node

    def propagate(self) -> Any:
        """Drop a node before its LP, if a solution found since its creation rules it out."""
        if self._scip.model.getStageName() != "SOLVING":
            return SCIP_RESULT.DIDNOTRUN
        node, model = self._focus(), self._scip.model
        is_due = self.nodes >= self._last_node and self._fresh
        if self.search.closed or (is_due and not self._pauses):
            model.interruptSolve()
            return SCIP_RESULT.CUTOFF
        if is_due:
            model.setParam("limits/totalnodes", model.getNTotalNodes())  # after this node
        if node is not None and node.branch.bound < self.search.target:
            return self._close(node)
        if node is not None and self._fresh:
            self._fresh = False
            self.nodes += 1
            self.search.stats["nodes"] += 1
            self.search.deadline.spend(NODE_EFFORT)
            if self.nodes % max(1, len(self.open) // NODES_PER_BOUND) == 0:
                self.report_bound()
            if self._scip.bar(self.master.barred(node.domain)):
                return SCIP_RESULT.REDUCEDDOM
        return SCIP_RESULT.DIDNOTFIND

    def price(self) -> dict[str, Any]:
        """One round of pricing. It stops early once more columns cannot change the bound."""
        node, scip = self._focus(), self._scip
        if node is None:
            return {"result": SCIP_RESULT.SUCCESS, "stopearly": True}
        scip.charge_lp()
        node.dual = self.master.price(scip.multipliers(), domain=node.domain)
        bound = self.master.bound(node.dual, node.domain)
        node.branch.bound = min(node.branch.bound, bound)
        done = (
            node.branch.bound < self.search.target or bound <= scip.objective() + 1e-9 * scip.unit
        )
        if not done:
            scip.update()
        cost = scip.cost(node.branch.bound + 1)
        return {"result": SCIP_RESULT.SUCCESS, "stopearly": done, "lowerbound": cost}

    def farkas(self) -> dict[str, Any]:
        """Price an infeasible LP back to feasibility, or prove that the node is infeasible."""
        node = self._focus()
        domain = self.master.domain if node is None else node.domain
        ray = self.master.price(self._scip.ray(), farkas=True, domain=domain)
        self.search.stats["farkas_rounds"] += 1
        if ray.value(domain) >= 0:
            self._scip.update()
        elif node is None:
            self.open.clear()
        else:
            self._close(node)
        return {"result": SCIP_RESULT.SUCCESS}

    def enforce(self) -> Any:
        """After a node's LP: drop the node, cut its solution off, or branch."""
        node, master, scip = self._focus(), self.master, self._scip
        if node is None:
            return self._hand_out()
        node.values = np.clip(scip.values(scip.variables), node.domain.lower, node.domain.upper)
        if self.brancher.needs_aggregate or master.column_profits:
            node.column_values = scip.column_values()
            master.offer(node.values, node.column_values)
        self._learn(node)
        if node.branch.bound < self.search.target:
            return self._close(node)
        if not (fractional(node.values) & master.choices).any():
            rows = len(master.rows)
            master.enforce(np.rint(node.values), last=False)
            if len(master.rows) > rows and node.branch.bound >= self.search.target:
                scip.update()
                return SCIP_RESULT.CONSADDED
        if self.before_branching:
            self._last_node -= self.before_branching(node)
        return self._branch(node)

    def enforce_without_lp(self) -> Any:
        """Branch at a node whose LP has failed. The search is then slow, but still complete."""
        node = self._focus()
        if node is None:
            return self._hand_out()
        node.dual = self.master.price(np.empty(0), domain=node.domain)
        node.values = np.where(node.dual.gains > 0, node.domain.upper, node.domain.lower)
        node.column_values = np.zeros(len(self.master.columns))
        node.branch.bound = min(node.branch.bound, self.master.bound(node.dual, node.domain))
        return self._branch(node)

    def run_heuristic(self, heuristic: Heuristic) -> None:
        due = self.nodes & (self.nodes - 1) == 0 or self.nodes % HEURISTIC_PERIOD == 0
        if due and self._node and self._node.branch.bound >= self.search.target:
            heuristic._take_turn(self.search)

    def _learn(self, node: Node) -> None:
        if node.branch.origin and node.dual:
            variable, distance, before = node.branch.origin
            self.brancher.observe(
                variable, distance, max(0.0, before - node.dual.value(node.domain))
            )
            node.branch.origin = None

    def _close(self, node: Node) -> Any:
        self.open.pop(node.branch, None)
        node.branch.bound = min(node.branch.bound, self.search.value)
        return SCIP_RESULT.CUTOFF

    def _branch(self, node: Node) -> Any:
        master, target, before = self.master, self.search.target, node.domain.copy()
        if node.branch.bound < target or (
            node.dual and not master.fix(node.dual, node.domain, target)
        ):
            return self._close(node)
        node.values = np.clip(node.values, node.domain.lower, node.domain.upper)
        free = master.choices & node.domain.free
        placements = splitting.placements(node, free)
        if placements and master.make_room(node.domain):
            self._scip.model.interruptSolve()  # the branch stays open, for a SCIP that has the room
            return SCIP_RESULT.CUTOFF
        if placements:
            children, first = splitting.on_placement(node, self.brancher, placements)
        elif free.any() or len(splitting.split_tallies(node)):
            children, first = splitting.on_variable(node, self.brancher, free, before)
        else:
            master.finish(node.domain)
            return self._close(node)
        for side, (child, domain) in enumerate(children):
            if (domain.lower > domain.upper).any():
                continue
            if node.dual is None or master.fix(node.dual, domain, target):
                if node.dual is not None:
                    child.bound = min(child.bound, master.bound(node.dual, domain))
                child.changes = Changes.between(before, domain)
                self._add_child(child, child.changes, float(side == first))
        self.open.pop(node.branch, None)
        return SCIP_RESULT.BRANCHED if self._scip.model.getNChildren() else SCIP_RESULT.CUTOFF

    def _hand_out(self) -> Any:
        for branch in list(self.open):
            self.search.deadline.check()
            changes = Changes.between(self.master.domain, branch.domain(self.master))
            self._add_child(branch, changes, len(branch.decisions))
        return SCIP_RESULT.BRANCHED if self.open else SCIP_RESULT.CUTOFF

    def _add_child(self, branch: Branch, changes: Changes, priority: float) -> None:
        self.open[branch] = None
        self._by_number[self._scip.add_child(branch, changes, priority)] = branch
