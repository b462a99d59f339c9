"""The benchmark's projects, as text."""

import re


def sweep(network: str, study: str) -> str:
    return (f'<lanwright version="1"><network id="n">{network}</network>'
            f'<sweep id="bench" network="n" {study}/></lanwright>')


def ethernet() -> str:
    return ('<segment id="s" mac="csma-cd" stations="100" length="2500 m" overhead="0">'
            '<traffic load="0.5" size="1000 bit"/></segment>')


def ring(load: float, mac: str = "token-ring", stations: int = 100, hop: str = "1.1 us") -> str:
    """The plain ring has 1.1 us a hop, as its peers do. The other protocols keep their standard's values."""
    medium = f'rate="1 Mb/s" switchover="{hop}"' if mac == "token-ring" else 'overhead="0"'
    return (f'<segment id="s" mac="{mac}" stations="{stations}" {medium}>'
            f'<traffic load="{load}" size="exponential(1000 bit)"/></segment>')


def periodic_ring(shares: tuple[float, ...] = (1,), jitter: str = "0") -> str:
    """ring(0.9), where each station has a periodic source for each of these shares of its load."""
    sources = "".join(f'<traffic interval="{100 / 0.9 / share:.3f} ms" jitter="{jitter}" '
                      'size="exponential(1000 bit)"/>' for share in shares)
    return re.sub("<traffic .*/>", sources, ring(0.9))


def can(messages: int) -> str:
    """Periodic messages of 8 random bytes on 20 stations.  Together they take 0.9 of the bus."""
    periods = [messages * 228.6 / 0.9 * factor for factor in (0.6, 1.2, 2)]
    stations = ("".join(f'<traffic identifier="{i}" interval="{periods[i % 3]:.0f} us"/>'
                        for i in range(station, messages, 20)) for station in range(20))
    described = "".join(f'<station index="{i + 1}">{traffic}</station>' for i, traffic in enumerate(stations))
    return f'<segment id="s" mac="can" stations="20">{described}</segment>'


def poisson_can() -> str:
    """Its bus load is 0.9."""
    return '<segment id="s" mac="can" stations="100"><traffic load="0.504"/></segment>'


def wifi(load: str, stations: int = 10) -> str:
    """802.11a at 54 Mb/s. The peer's stations wait no EIFS after a collision."""
    return (f'<segment id="s" mac="ieee-802.11" stations="{stations}" eifs="false">'
            f'<traffic load="{load}" payload="1500 B"/></segment>')


def turns(mac: str, load: float) -> str:
    """Eight stations with frames of 64 B, which fill PLCA at a load of 0.75."""
    return f'<segment id="s" mac="{mac}" stations="8"><traffic load="{load}" size="64 B"/></segment>'


def aloha(load: float) -> str:
    return f'<segment id="s" mac="aloha" slotted="true"><traffic load="{load}"/></segment>'


def link() -> str:
    return '<segment id="s" mac="link"><traffic load="0.9" size="exponential(1000 bit)"/></segment>'


def rare_events() -> dict[str, tuple[str, str]]:
    """Networks, and the attributes of a sweep that seeks a probability near 1e-9 on each."""
    queue = '<segment id="s" mac="link" {}><traffic load="{}" size="exponential(1000 bit)"/></segment>'
    fddi = ('<segment id="s" mac="fddi" stations="20" length="10 km" ttrt="4 ms">'
            '<traffic load="0.6" size="exponential(1000 B)"/></segment>')
    return {
        "Loss on the link at load 0.5": (queue.format('buffer="29"', 0.5), 'goal="loss"'),
        "Miss on the link at load 0.75": (queue.format("", 0.75), 'goal="miss" deadline="8.174 ms"'),
        "Miss on the FDDI ring at load 0.6": (fddi, 'goal="miss" deadline="10.3 ms"'),
    }


def busy_rings(crossing: float, precision: float) -> str:
    """A project. Two 1-limited rings send that share of their frames to each other."""
    rings = "".join(
        f'<segment id="{ring}" mac="token-ring" rate="1 Mb/s" stations="12" service="limited" '
        f'switchover="2 us"><traffic load="{0.5 * (1 - crossing):g}" size="exponential(1000 bit)"/>'
        f'<traffic load="{0.5 * crossing:g}" size="exponential(1000 bit)" to="{other}"/></segment>'
        for ring, other in (("a", "b"), ("b", "a")))
    return sweep(rings + '<bridge id="bridge" a="a" b="b"/>',
                 f'vary="load" values="0.7; 0.8; 0.9" precision="{precision}"')


# Of the frames in bridged(), 0.2 in 0.5 take a second hop.
HOPS_A_FRAME = 1.4


def bridged(segments: int, stations: int) -> str:
    """Token rings in a circle. Each offers 0.3 to itself and 0.2 to the next."""
    return "".join(
        f'<segment id="s{i}" mac="token-ring" stations="{stations}">'
        f'<traffic load="0.3" size="exponential(1000 bit)"/>'
        f'<traffic load="0.2" size="exponential(1000 bit)" to="s{(i + 1) % segments}"/></segment>'
        f'<bridge id="b{i}" a="s{i}" b="s{(i + 1) % segments}"/>' for i in range(segments))
