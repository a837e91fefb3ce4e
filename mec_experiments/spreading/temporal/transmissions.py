"""One sample of an epidemic, and the outbreaks of 64 sources in one pass over it.

A sample draws a start, the contacts that would transmit, and for each node recovery *marks* at the
times of a Poisson process. Whoever is infectious at one of their marks recovers. Periods have no
memory, so that is exact whenever a node was infected, and one sample serves every source.

A pass keeps a bit per source. It never overwrites the bits that say in which outbreaks a node is
infectious: each transmission writes its target's into a new *slot*, and reads its source's from the
slot of the moment before. So simultaneous contacts form no chain, and recovering is pointing to
the empty slot.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mec_experiments.methods import Bools, Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.random_draws import STEP, geometric, geometric_scale, stream, uniform
from mec_experiments.spreading.temporal.epidemic import Epidemic

Words = NDArray[np.uint64]
WIDTH = 64
EMPTY = 0  # the slot that no outbreak is ever in. Slot 1 + m is member m's at the start


# A transmitting contact in one direction. `receiver_slot` is the one before this transmission.
TRANSMISSION = np.dtype(
    [
        (name, np.uint32)
        for name in ("contact", "sender", "receiver", "sender_slot", "receiver_slot")
    ]
)
# A node that a sample touches. `slot_before` is the one until the time `changed_at`. It `spreads`
# if it transmits before its first mark. The outbreak from any other node is that node alone.
MEMBER = np.dtype(
    [(name, np.uint32) for name in ("node", "first_transmission", "slot", "slot_before")]
    + [("changed_at", np.float64), ("next_mark", np.float64)]
    + [("is_past_a_mark", np.bool_), ("spreads", np.bool_)],
    align=True,
)


class Sample(NamedTuple):
    """The transmissions in the order of time, and the members in the order in which they come.

    `member_of` has each node's number among them, and something stale for the other nodes. A pass
    writes its bits by slot to `infectious`, and by member to `ever_infected`.
    """

    transmissions: Any
    members: Any
    member_of: Ints
    infectious: Words
    ever_infected: Words


@kernel
def room_for(epidemic: Epidemic) -> Sample:
    """Arrays that are large enough for any sample, for `draw` to fill again and again."""
    most, nodes = len(epidemic.times) * (1 if epidemic.directed else 2), epidemic.nodes
    return Sample(
        np.empty(most, TRANSMISSION),
        np.empty(nodes, MEMBER),
        np.zeros(nodes, np.uint32),
        np.empty(1 + nodes + most, np.uint64),
        np.zeros(nodes, np.uint64),
    )


@kernel
def draw(epidemic: Epidemic, room: Sample, seed: int, index: int, samples: int) -> Sample:
    """Draw the sample with this `index` among so many. It is valid until the next is drawn.

    The samples of one seed share the period of starts evenly, which lowers the error of their mean.
    """
    times, sources, targets, nodes, directed, probability, period, first, last, chances = epidemic
    transmissions, members, member_of, infectious, ever_infected = room
    state: Any = stream(seed, index)
    start = first + (last - first) * (index + uniform(~state)) / samples
    count = member_count = 0
    earliest = np.searchsorted(times, start)
    for contact in _transmitting(earliest, len(times), probability, chances, state):
        time, u, v = times[contact], np.uint32(sources[contact]), np.uint32(targets[contact])
        for node in (u, v):
            state += STEP
            if member_of[node] >= member_count or members[member_of[node]]["node"] != node:
                member_of[node] = member_count
                _join(members[member_count], node, member_count, count)
                members[member_count]["next_mark"] = start + _wait(period, ~state)
                member_count += 1
            member = members[member_of[node]]
            if member["next_mark"] < time:
                member["slot"], member["next_mark"] = EMPTY, time + _wait(period, state)
                member["is_past_a_mark"] = True
        sender, receiver = member_of[u], member_of[v]
        for _ in range(1 if directed else 2):
            new = transmissions[count]
            new["contact"], new["sender"], new["receiver"] = contact, sender, receiver
            count += _connect(new, members[sender], members[receiver], time, 1 + nodes + count)
            sender, receiver = receiver, sender
    return Sample(
        transmissions[:count], members[:member_count], member_of, infectious, ever_infected
    )


@kernel
def _transmitting(first: int, stop: int, probability: float, chances: Floats, state: Any) -> Ints:
    """The contacts in a range that transmit. Drawing them all ahead is quicker."""
    if probability == 1 and not len(chances):
        return np.arange(first, stop).astype(np.uint32)
    contacts, count, scale = np.empty(stop - first, np.uint32), 0, geometric_scale(probability)
    state = stream(state, 0)
    if len(chances):
        for contact in range(first, stop):
            state += STEP
            contacts[count] = contact
            count += uniform(state) < chances[contact]
        return contacts[:count]
    contact = first + geometric(state, scale)
    while contact < stop:
        contacts[count] = contact
        count += 1
        state += STEP
        contact += 1 + geometric(state, scale)
    return contacts[:count]


@inline_kernel
def _wait(period: float, state: Any) -> Any:
    return -period * np.log(uniform(state))


@inline_kernel
def _join(member: Any, node: Any, number: int, transmissions: int) -> None:
    member["node"], member["first_transmission"] = node, transmissions
    member["slot"], member["changed_at"] = 1 + number, -np.inf
    member["is_past_a_mark"] = member["spreads"] = False


@inline_kernel
def _connect(transmission: Any, sender: Any, receiver: Any, time: float, new_slot: int) -> bool:
    """Give a transmission its slots. It is of no use if the sender is infectious in no outbreak."""
    slot = sender["slot_before"] if sender["changed_at"] == time else sender["slot"]
    if slot == EMPTY:
        return False
    transmission["sender_slot"], transmission["receiver_slot"] = slot, receiver["slot"]
    if receiver["changed_at"] != time:
        receiver["slot_before"], receiver["changed_at"] = receiver["slot"], time
    receiver["slot"] = new_slot
    sender["spreads"] |= not sender["is_past_a_mark"]
    return True


@kernel
def spread(sample: Sample, origins: Ints, is_open: Bools | None, infected: Words | None) -> None:
    """Follow the outbreak from the member `origins[b]` in bit b, along the open transmissions.

    `infected` gets, for each transmission, the outbreaks in which it infects its receiver.
    """
    members, first = sample.members, len(sample.transmissions)
    sample.ever_infected[: len(members)] = 0
    for bit, origin in enumerate(origins):
        sample.ever_infected[origin] = np.uint64(1) << np.uint64(bit)
        first = min(first, int(np.int64(members[origin]["first_transmission"])))
    follow(sample, first, is_open, infected)


@inline_kernel
def follow(sample: Sample, first: int, is_open: Bools | None, infected: Words | None) -> None:
    """As `spread`, for the sources that `ever_infected` marks. None transmits before `first`."""
    transmissions, members, member_of, infectious, ever_infected = sample
    infectious[EMPTY], infectious[1 : 1 + len(members)] = 0, ever_infected[: len(members)]
    written = infectious[1 + len(member_of) :]
    written[:first] = 0
    if infected is not None:
        infected[:first] = 0
    for index in range(np.uint64(first), np.uint64(len(transmissions))):
        transmission = transmissions[index]
        new = infectious[transmission["sender_slot"]] & ~ever_infected[transmission["receiver"]]
        if is_open is not None:
            new *= np.uint64(is_open[index])
        if infected is not None:
            infected[index] = new
        ever_infected[transmission["receiver"]] |= new
        written[index] = infectious[transmission["receiver_slot"]] | new


@inline_kernel
def count_bits(word: Any) -> Any:
    """Clearing the lowest bit in a loop is a form that the compiler turns into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@inline_kernel
def lowest_bit(word: Any) -> Any:
    return count_bits(~word & (word - np.uint64(1)))


@inline_kernel
def is_member(sample: Sample, node: Any) -> Any:
    number = sample.member_of[node]
    return number < len(sample.members) and sample.members[number]["node"] == node


@kernel
def evenly(total: int, count: int, state: Any) -> Ints:
    """At most `count` numbers below `total`, evenly spaced. Each has the same chance."""
    if total <= count:
        return np.arange(total)
    return (np.arange(count) * total + int(uniform(state) * total)) // count
