"""Shares CDPs out among given medians so that each median can hold and reach its own."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from lmd_core.feasibility.median import Rows
from lmd_core.model.distances import Matrix

NEAREST_MEDIANS = 12


def share_out(km: Matrix, boxes: Rows, room: Rows) -> Rows:
    """A median for each CDP, with little box-weighted km. `km[median, cdp]` is infinite where a pair is barred.

    The result may still overload a median, or use a barred pair for a CDP that has no other.
    """
    barred = 10 * km.max(where=np.isfinite(km), initial=1.0)
    shares = _split_freely(np.minimum(km, barred), boxes, room)
    labels = np.where(shares.max(axis=0) > 0, shares.argmax(axis=0), km.argmin(axis=0))
    while _relieve(km, boxes, room, labels):
        pass
    return labels


def _split_freely(km: Matrix, boxes: Rows, room: Rows) -> Matrix:
    """The best shares if a CDP's boxes could be split. At most one CDP for each median then is."""
    medians, cdps = km.shape
    median = np.argsort(km, axis=0, kind="stable")[:NEAREST_MEDIANS].ravel()
    cdp, pair = np.resize(np.arange(cdps), len(median)), np.arange(len(median))
    uses = coo_array((np.ones(2 * len(pair)), (np.concatenate([median, medians + cdp]), np.tile(pair, 2))))
    uses.resize((medians + cdps, len(pair)))
    # A reward for each box placed keeps the model solvable when the nearest medians are all full.
    answer = linprog(km[median, cdp] / (km.max() or 1.0) - 10, A_ub=uses, b_ub=np.concatenate([room, boxes]))
    shares = np.zeros_like(km)
    shares[median, cdp] = 0.0 if answer.x is None else answer.x
    return shares


def _relieve(km: Matrix, boxes: Rows, room: Rows, labels: Rows) -> bool:
    """Make the cheapest move or swap that lessens an overload and causes none. False if there is no such."""
    spare = room - np.bincount(labels, boxes, len(room))
    own_km = np.nan_to_num(km[labels, np.arange(len(labels))], posinf=0.0)
    # A move is a swap with a stand-in of no boxes, of which each median has one.
    partner_label = np.concatenate([labels, np.arange(len(room))])
    partner_boxes = np.concatenate([boxes, np.zeros_like(room)])
    for full in np.flatnonzero(spare < 0):
        members = np.flatnonzero(labels == full)
        relief = boxes[members, None] - partner_boxes
        extra = (km[:, members].T[:, partner_label] - own_km[members, None]) * boxes[members, None]
        extra[:, : len(labels)] += (km[full] - own_km) * boxes
        useful = (relief > 0) & (relief <= spare[partner_label])
        price = np.where(useful, extra / np.clip(relief, 1, -spare[full]), np.inf)
        if np.isfinite(price).any():
            member, partner = np.unravel_index(price.argmin(), price.shape)
            labels[members[member]] = partner_label[partner]
            if partner < len(labels):
                labels[partner] = full
            return True
    return False
