#!/usr/bin/env python3
"""Interrupts a wrapper session at seeded moments, and counts the times that the prompt does not
come back, or advice no longer comes. Exits with 1 if there is any."""

import argparse
import os
import random
import re
import select
import signal
import statistics
import subprocess
import tempfile
import time

FALSE = "(thm (equal (car x) x))"
COMMANDS = [
    FALSE,
    f"(encapsulate () (local (defun same (x) x)) {FALSE})",
    "(defun first-of (x) (declare (xargs :guard t)) (car x))",
    "(thm (equal (len (append x y)) (+ (len x) (len y))))",
    ":ml",
]
PATIENCE = 30.0
ADVICE_EVERY = 20
# So that one interrupt meets ACL2's recovery from another.
TWICE_EVERY = 5


class Session:
    def __init__(self, command: list[str]) -> None:
        self.wrapper = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.output = b""
        self.probes = 0
        found = self.read(rb"(?s)id (\d+)\..*ACL2 !>", 120)
        if not found:
            raise SystemExit(f"{command} did not start:\n{self.tail()}")
        self.acl2 = int(found[1])

    def send(self, text: str) -> None:
        assert self.wrapper.stdin
        self.wrapper.stdin.write(f"{text}\n".encode())

    def read(self, pattern: bytes, seconds: float) -> re.Match[bytes] | None:
        assert self.wrapper.stdout
        end = time.monotonic() + seconds
        while not (found := re.search(pattern, self.output)):
            if not select.select([self.wrapper.stdout], [], [], max(0, end - time.monotonic()))[0]:
                return None
            if not (chunk := self.wrapper.stdout.read(1 << 16)):
                raise BrokenPipeError
            self.output += chunk
        return found

    def answers(self) -> bool:
        """ACL2 discards the input that it can see at an interrupt, so this asks again and again."""
        end, wait = time.monotonic() + PATIENCE, 0.05
        self.probes += 1
        while time.monotonic() < end:
            self.send(f'(cw "~%probe ~x0.~%" {self.probes})')
            if self.read(rb"probe %d\.\nNIL\nACL2 !>" % self.probes, wait):
                return True
            wait *= 2
        return False

    def duration(self, command: str) -> float:
        start = time.monotonic()
        self.send(command)
        self.answers()
        return time.monotonic() - start

    def advises(self) -> bool:
        """An interrupt that is still on its way may end the first proof."""
        for _ in range(2):
            self.output = b""
            self.send(FALSE)
            if self.read(rb"conjecture is false|Interactive interrupt|Console interrupt", PATIENCE):
                self.answers()
            if b"; acl2ml: the conjecture is false" in self.output:
                return True
        return False

    def interrupt(self, is_direct: bool) -> None:
        """Under the include hook, ACL2 and its forks get the signal themselves."""
        if is_direct:
            os.killpg(os.getpgid(self.acl2), signal.SIGINT)
        else:
            self.wrapper.send_signal(signal.SIGINT)

    def tail(self) -> str:
        return self.output[-1500:].decode("latin-1")

    def close(self) -> None:
        self.wrapper.kill()
        self.wrapper.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wrap", default="target/release/acl2ml-wrap")
    parser.add_argument("--acl2", default=os.environ.get("ACL2ML_ACL2", "acl2"))
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    command = [args.wrap, "sh", "-c", 'echo "id $$."; exec "$0"', args.acl2]
    chance = random.Random(args.seed)
    faults, waits = 0, []

    with tempfile.TemporaryDirectory() as home:
        os.environ.update(ACL2ML_HOME=home, ACL2_CUSTOMIZATION="NONE", ACL2ML_SKIP_BOOKS=".")
        session = Session(command)
        durations = {text: min(session.duration(text) for _ in range(2)) for text in COMMANDS}
        for number in range(1, args.count + 1):
            text, is_direct = chance.choice(COMMANDS), chance.random() < 0.5
            # Most come early, where the hook forks and asks; the rest of the time is the search.
            delay = durations[text] * chance.random() ** 3
            fault = None
            try:
                session.output = b""
                session.send(text)
                time.sleep(delay)
                session.interrupt(is_direct)
                if number % TWICE_EVERY == 0:
                    time.sleep(chance.random() * 0.002)
                    session.interrupt(is_direct)
                start = time.monotonic()
                if not session.answers():
                    fault = "no prompt"
                waits.append(time.monotonic() - start)
                if not fault and number % ADVICE_EVERY == 0 and not session.advises():
                    fault = "no advice"
            except (BrokenPipeError, ProcessLookupError):
                fault = "the session ended"
            if fault:
                faults += 1
                print(f"{number}: {fault}, {delay:.4f} s into {text}\n{session.tail()}", flush=True)
                session.close()
                session = Session(command)
        session.close()

    print(
        f"{args.count} interrupts, {faults} faults; ACL2 answered again after a median of "
        f"{statistics.median(waits):.2f} s, and at most {max(waits):.2f} s"
    )
    raise SystemExit(faults > 0)


if __name__ == "__main__":
    main()
