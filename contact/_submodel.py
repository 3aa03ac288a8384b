"""Carrier's (1988, section 3.5) second step: a fine lug and bushing, driven by a coarse joint."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from contact._fits import Fit
from contact._fitted import FittedModel
from contact._path import Advanced
from contact._problem import Action
from contact._solution import Solution, first_guess
from fe._arrays import Floats
from fe._joint import Interface, Joint
from fe._model import Model
from fe._recovery import locate


def lug_pieces(joint: Joint) -> Iterator[Joint]:
    """Yield each lug with its bushing. The parts that touch them lose their meshes.

    Where statics gives a lug the whole load, those parts also move as one rigid pin would, until
    the fine lug receives that load too. Other lugs are driven by displacements alone.
    """
    takes_the_load = joint._has_one_load_path and len(joint.lugs) == 1
    for lug in joint.lugs:
        touching = (face.second for face in joint.interfaces if face.first == lug)
        kept = {lug, *(name for name in touching if joint.roles.get(name) == "bushing")}
        yield Joint(
            parts={name: mesh for name, mesh in joint.parts.items() if name in kept},
            roles=joint.roles,
            interfaces=tuple(
                _seen_from(face, kept)
                for face in joint.interfaces
                if kept & {face.first, face.second}
            ),
            supports=tuple(support for support in joint.supports if support.part in kept),
            lugs=(lug,),
            driven=not takes_the_load,
        )


def _seen_from(face: Interface, kept: set[str]) -> Interface:
    if face.first in kept:
        return face if face.second in kept else replace(face, partners=None)
    assert face.partners is not None
    order = np.argsort(face.partners)
    return replace(
        face,
        first=face.second,
        second=face.first,
        faces={k: face.partners[np.searchsorted(face.nodes, f)] for k, f in face.faces.items()},
        nodes=face.partners[order],
        partners=None,
        normals=-face.normals[order],
        areas=face.areas[order],
        gaps=face.gaps[order],
    )


class Submodel:
    """A fine piece, whose neighbours move as they do in the coarse joint.

    The neighbours' motion enters the gaps, so the fine parts may still open and slide.
    """

    def __init__(self, model: Model, whole: Joint) -> None:
        self.model, piece = model, model.joint
        self._places = {
            face.name: piece.parts[face.first].points[face.nodes]
            - face.gaps[:, None] * face.normals
            for face in piece.interfaces
            if face.partners is None
        }
        self._weights = {
            face.name: locate(whole.parts[face.second], self._places[face.name]).weights
            for face in piece.interfaces
            if face.partners is None and face.second in whole.parts
        }

    def assemble(
        self, fits: Mapping[str, Fit], coarse: Solution, near: Solution | None = None
    ) -> Solution:
        """Return the piece within the assembled `coarse` joint. `near` is as for `assemble`."""
        fitted = FittedModel.of(
            self.model,
            fits,
            coarse._fitted.method,
            coarse._fitted.reamed,
            near._fitted if near else None,
        )
        action, driving = self._drive(fitted, coarse)
        state = fitted.assembled(action, first_guess(fitted, near))
        return Solution(fitted, state, coarse._wrench, None, driving)

    def follow(
        self, before: Solution, coarse: Solution, near: Solution | None, advanced: Advanced
    ) -> Solution:
        """Return the piece once its neighbours have moved on to where they are in `coarse`."""
        fitted = before._fitted
        action, driving = self._drive(fitted, coarse)
        state = fitted.advanced(first_guess(fitted, near) or before._state, action, advanced)
        return Solution(fitted, state, coarse._wrench, before._assembled or before, driving)

    def _drive(self, fitted: FittedModel, coarse: Solution) -> tuple[Action, dict[str, Floats]]:
        """Return the action of a coarse solution, and the neighbours' motion by interface."""
        pairs, driving = self.model._condensed.pairs, {}
        motion = np.zeros((len(pairs.areas), self.model.joint.dimension))
        for number, face in enumerate(self.model.joint.interfaces):
            if face.name in self._weights:
                driving[face.name] = self._weights[face.name] @ coarse._displacements[face.second]
            elif face.name in self._places:
                driving[face.name] = coarse._pin_motion(self._places[face.name])
            else:
                continue
            motion[pairs.members[number]] = driving[face.name] * pairs.signs[number]
        action = fitted.action(coarse._wrench)
        action.gaps[: len(pairs.pair)] -= np.sum(pairs.directions * motion[pairs.pair], axis=1)
        return action, driving


def force_mismatch(whole: Solution, pieces: Sequence[Solution]) -> float | None:
    """Return how far the pieces' forces on their fits are from the whole joint's, as a share."""
    if not pieces:
        return None
    fits = [s for piece in pieces for s in piece.interfaces if s._interface.kind == "fit"]
    worst = max(np.linalg.norm(state.force - whole.interfaces[state.name].force) for state in fits)
    carried = max(np.linalg.norm(state.force) for state in whole.interfaces)
    return float(worst / carried) if whole._wrench.any() and carried else 0.0
