"""Short sentences that use given productions, after Purdom: each stands in the shortest context of its category."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from csparse.grammar.analysis.cfg import Cfg


class Purdom:
    """The grammar is reduced. Productions with one of the same `kinds` stand for one another."""

    def __init__(self, cfg: Cfg, kinds: Sequence[Hashable]) -> None:
        self.cfg, self.kinds = cfg, kinds
        self.missing = set(kinds)
        self._numbers = {production: number for number, production in enumerate(cfg.productions)}
        self._lengths = [cfg.length_of(production.body) for production in cfg.productions]
        self._shortest = {
            production.head: number
            for number, production in enumerate(cfg.productions)
            if production.body == cfg.shortest[production.head].body
        }
        self._untried = [sorted(numbers, key=self._lengths.__getitem__) for numbers in cfg.alternatives]

    def needs(self, number: int) -> int:
        """The length of the shortest sentence that uses a production."""
        return self.cfg.contexts[self.cfg.productions[number].head].length + self._lengths[number]

    def targets(self) -> list[int]:
        """The cheapest production of each kind. The longest come first, since they use others on their way."""
        cheapest: dict[Hashable, int] = {}
        for number in sorted(range(len(self.kinds)), key=self.needs):
            cheapest.setdefault(self.kinds[number], number)
        return sorted(cheapest.values(), key=self.needs, reverse=True)

    def sentence(self, target: int, spare: int) -> tuple[list[str], set[Hashable]]:
        """It takes up to `spare` more words for missing productions. Gives the words, and the kinds that it uses."""
        cfg = self.cfg
        path = [(target, -1)]
        while (context := cfg.contexts[cfg.productions[path[-1][0]].head]).production is not None:
            path.append((self._numbers[context.production], context.place))
        used = {self.kinds[number] for number, _ in path}
        words: list[str] = []
        emptied: set[int] = set()
        todo = [(cfg.start, True)]
        while todo:
            symbol, is_on_path = todo.pop()
            if symbol < cfg.terminals:
                words.append(cfg.names[symbol])
                continue
            number, place = path.pop() if is_on_path else (self._choice(symbol, spare, used), -1)
            if not is_on_path:
                spare -= self._lengths[number] - cfg.shortest[symbol].length
                # An empty phrase can be exponentially large, and says nothing new a second time.
                if not self._lengths[number] and number in emptied:
                    continue
                emptied.add(number)
            used.add(self.kinds[number])
            todo += reversed([(each, at == place) for at, each in enumerate(cfg.productions[number].body)])
        return words, used

    def _choice(self, symbol: int, spare: int, used: set[Hashable]) -> int:
        self._untried[symbol] = [each for each in self._untried[symbol] if self.kinds[each] in self.missing]
        room = self.cfg.shortest[symbol].length + spare
        for number in self._untried[symbol]:
            if self._lengths[number] <= room and self.kinds[number] not in used:
                return number
        return self._shortest[symbol]
