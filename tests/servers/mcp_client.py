"""Drives `acl2ml mcp` with the official SDK, in a folder that mcp.rs has filled."""

import json
import os
import signal
import sys
from pathlib import Path
from typing import Any

import anyio
from mcp import Client, StdioServerParameters

LONGEST_RESULT = 24_000


def text(name: str) -> str:
    return Path(f"{name}.lisp").read_text()


class Agent:
    def __init__(self, client: Client) -> None:
        self.client = client

    async def result(self, tool: str, is_error: bool, arguments: dict[str, Any]) -> Any:
        result = await self.client.call_tool(tool, arguments)
        assert result.is_error == is_error, result.structured_content
        assert json.loads(result.content[0].text) == result.structured_content
        assert len(result.content[0].text.encode()) <= LONGEST_RESULT
        return result.structured_content

    async def call(self, tool: str, **arguments: Any) -> Any:
        return await self.result(tool, False, arguments)

    async def refused(self, cause: str, tool: str, **arguments: Any) -> Any:
        result = await self.result(tool, True, arguments)
        assert cause in json.dumps(result), result
        return result

    async def value(self, code: str) -> str:
        return str((await self.call("submit", code=code))["forms"][-1]["output"])

    async def has(self, name: str) -> bool:
        return await self.value(f"(and (logical-namep '{name} (w state)) t)") == "T"


async def proving(agent: Agent) -> None:
    tools = [tool.name for tool in (await agent.client.list_tools()).tools]
    assert tools[:7] == ["submit", "accept", "undo", "check", "find", "similar", "why"]
    assert tools[7:] == ["repair_file", "search", "certify", "save"]
    await repairs(agent)
    await looking_up(agent)
    await files(agent)
    await reloading(agent)


async def repairs(agent: Agent) -> None:
    await agent.refused("no proof has failed", "why", rule="flip")
    result = await agent.call("submit", code=text("lists") + text("needs-a-lemma") + "(+ 1 2)")
    assert [form["status"] for form in result["forms"]] == ["passed"] * 3 + ["failed"], result
    assert (result["ok"], result["not_run"]) == (False, 1)
    form = result["forms"][3]
    [failure] = form["failures"]
    assert "(len (join (flip (cdr x))" in failure["checkpoints"][0]["goal"], failure
    assert (failure["record"]["verdict"], failure["record"]["line"]) == ("proved", 4)
    assert not any("output" in form for form in result["forms"][1:])
    [reason, *_] = (await agent.call("why", rule="join"))["reasons"]
    assert "The definition of JOIN matches (join (flip (cdr x))" in reason, reason
    assert not await agent.has("len-of-flip")
    assert (await agent.call("accept"))["code"] == form["repair"]["code"]
    assert await agent.has("len-of-flip")
    await agent.refused("no repair is on offer", "accept")

    form = (await agent.call("submit", code=text("false"), transcript=True))["forms"][0]
    assert form["failures"][0]["record"]["counterexample"].keys() == {"X"}
    assert "checkpoint" in form["output"] and form["repair"]["changed"], form
    await agent.refused("CHANGES", "accept")
    assert "(true-listp x)" in (await agent.call("accept", changed=True))["code"]
    assert await agent.value('(cons (flip \'(1 2)) "é")') == '((2 1) . "é")'

    await agent.refused("nothing was undone", "undo", count=5)
    [undone] = (await agent.call("undo"))["undone"]
    assert undone.startswith("(defthm join-nil")
    assert await agent.has("len-of-flip") and not await agent.has("join-nil")


async def looking_up(agent: Agent) -> None:
    result = await agent.call("check", conjecture="(implies (true-listp x) (equal (flip x) x))")
    assert result["verdict"] == "false", result
    x = result["counterexample"]["X"]
    assert await agent.value(f"(equal (flip '{x}) '{x})") == "NIL"
    result = await agent.call("check", conjecture="(true-listp (flip x)) ; so it is")
    assert result["verdict"] == "passed" and result["cases"] > 0, result
    await agent.refused("MISSING", "check", conjecture="(missing x)")
    await agent.refused("not one formula", "check", conjecture="x) (defun f (x) x")

    found = (await agent.call("find", pattern="(len (flip _))"))["theorems"]
    assert [theorem["name"] for theorem in found] == ["LEN-OF-FLIP"], found
    await agent.refused("a pattern is a name", "find", pattern="7")
    result = await agent.call("similar", name="len-of-flip")
    [lemma] = result["subject"]["used"]
    assert lemma in [other["name"] for other in result["cluster"] + result["nearest_others"]]
    await agent.refused("not the name", "similar", name="missing")
    await agent.call("submit", code="(defthm wrong (equal (len (flip x)) 0))")
    assert (await agent.call("similar", name="wrong"))["subject"]["name"] == "WRONG"
    assert "(DEFUN FLIP" in await agent.value(":pe flip")


async def files(agent: Agent) -> None:
    book, failing = Path("book.lisp"), text("lists") + text("needs-a-lemma")
    book.write_text(failing)
    result = await agent.call("repair_file", path="book.lisp")
    assert "(defthm len-of-join" in result["diff"] and book.read_text() == failing, result
    assert (result["ok"], result["written"], result["repaired"]) == (False, False, 1)
    result = await agent.call("repair_file", path="book.lisp", write=True)
    assert result["ok"] and result["written"], result
    await agent.refused("missing.lisp", "repair_file", path="missing.lisp")
    await agent.refused("not a plain file", "repair_file", path=".")


async def reloading(agent: Agent) -> None:
    Path("low.lisp").write_text('(in-package "ACL2") (defun size () 8)')
    Path("mid.lisp").write_text('(in-package "ACL2") (include-book "low")')
    code = '(include-book "mid") (defthm small (equal (size) 8) :rule-classes nil)'
    assert (await agent.call("submit", code=code))["ok"]
    assert "reloaded" not in await agent.call("submit", code="(defun other (x) x)")
    Path("low.lisp").write_text('(in-package "ACL2") (defun size () 9)')
    result = await agent.call("submit", code="(other (size))")
    [changed], [dropped] = result["reloaded"]["changed"], result["reloaded"]["dropped"]
    assert changed.endswith("low.lisp") and dropped["form"].startswith("(defthm small"), result
    assert result["forms"][0]["output"] == "9" and not await agent.has("small")

    await agent.call("submit", code="(defstobj box (item :initially 0)) (assign width 1)")
    await agent.call("submit", code="(defun later (x) x) (assign width 2) (update-item 5 box)")
    await agent.call("undo")
    assert await agent.value("(list (@ width) (item box))") == "(1 0)"


async def projects(agent: Agent) -> None:
    Path("cert.acl2").write_text("; cert-flags: ? nil")
    await agent.refused("no search is open", "search")
    await agent.refused("budget", "submit", code="1", budget=0)
    result = await agent.call("submit", code=text("lists") + text("needs-a-lemma"), budget=1e-6)
    assert result["forms"][-1]["failures"][0]["record"]["stop_reason"] == "budget", result
    assert (await agent.call("search"))["repair"]["code"] == (await agent.call("accept"))["code"]

    code = "(defun one (x) (list x)) ; kept\n(defthm car-of-one (equal (car (one x)) x))"
    [warning] = (await agent.call("submit", code=code + " (one 1)"))["forms"][1]["warnings"]
    assert warning.startswith("ACL2 Warning [Non-rec]"), warning
    code = '(defthm again (equal (len (flip x)) (len x)) :hints (("Goal" :by len-flip)))'
    [form] = (await agent.call("submit", code=code))["forms"]
    assert form["status"] == "failed" and ":by len-of-flip" in form["repair"]["code"], form

    await agent.refused("not possible here", "submit", code="(verify (equal x x))")
    code = "(brr t) (monitor 'len t) (thm (equal (len (flip y)) (car z)))"
    await agent.refused("not possible here", "submit", code=code, timeout=60)
    assert await agent.value("(brr nil) (one 1)") == "(1)"

    assert (await agent.call("save", path="saved.lisp"))["ok"]
    assert "; kept" in text("saved") and "(one 1)" not in text("saved")
    await agent.refused("there already", "save", path="saved.lisp")
    await agent.refused("no plain file", "certify", books=["missing"])
    top = '(in-package "ACL2") (include-book "saved") (in-theory (disable len-flip))'
    Path("top.lisp").write_text(top)
    result = await agent.call("certify", books=["top"], write=True)
    assert [book["result"] for book in result["books"]] == ["up to date", "repaired"], result
    assert result["ok"] and "LEN-FLIP" in result["causes"][0]["cause"], result

    await agent.call("undo", all=True)
    await agent.call("submit", code='(defpkg "P" *acl2-exports*) (in-package "P") (defun f (x) x)')
    Path("plain").mkdir()
    result = await agent.call("save", path="plain/own.lisp")
    assert result["saved"] == ["plain/own.acl2", "plain/own.lisp"], result
    assert text("plain/own") == '(in-package "P")\n\n(defun f (x) x)\n'


async def spin_begun() -> None:
    while not Path("spinning").exists():
        await anyio.sleep(0.05)
    Path("spinning").unlink()


async def surviving(agent: Agent) -> None:
    await agent.call("submit", code=text("lists") + text("spin"))
    await agent.refused("incomplete", "submit", code="(defun early (x) x) (defun late (x)")
    assert not await agent.has("early")
    result = await agent.refused("line 2, column 13", "submit", code="(+ 1 2)\n(defun late ...)")
    assert [form["output"] for form in result["forms"]] == ["3"]
    await agent.refused("closes nothing", "submit", code="(+ 1 2))")
    await agent.refused("missing field `code`", "submit")
    await agent.refused("timeout", "submit", code="1", timeout=0)
    await agent.refused("not possible here", "submit", code=":q")
    await agent.refused("not possible here", "submit", code="(good-bye)")
    raw_error = "(defun raw (x) (declare (xargs :mode :program)) (/ 1 x)) (raw 0)"
    result = await agent.refused("raw Lisp", "submit", code=raw_error)
    assert [form["status"] for form in result["forms"]] == ["passed", "error"]

    seconds: list[float] = []

    async def note(progress: float, total: float | None, message: str | None) -> None:
        seconds.append(progress)

    await agent.client.call_tool("submit", {"code": "(sleep 3)"}, progress_callback=note)
    assert seconds and seconds == sorted(set(seconds))

    many = "".join(f'(cw "~x0" (make-list 200 :initial-element {n}))' for n in range(100))
    assert (await agent.call("submit", code=many))["truncated"]

    async with anyio.create_task_group() as calls:
        calls.start_soon(agent.client.call_tool, "submit", {"code": "(spin state)"})
        await spin_begun()
        calls.cancel_scope.cancel()
    assert await agent.has("flip")

    await agent.refused("ran out of time", "submit", code="(forever t)", timeout=1)
    assert await agent.has("flip")

    own_stat = '(open-input-channel "/proc/self/stat" :object state)'
    pid = int(await agent.value(f"(mv-let (stat state) {own_stat} (read-object stat state))"))

    async def kill() -> None:
        await spin_begun()
        os.kill(pid, signal.SIGKILL)

    async with anyio.create_task_group() as calls:
        calls.start_soon(kill)
        await agent.refused("ACL2 ended unexpectedly", "submit", code="(spin state)")
    assert await agent.has("raw")
    await agent.call("undo")
    assert await agent.has("flip") and not await agent.has("raw")
    assert "(defun flip" in str((await agent.call("undo", all=True))["undone"])
    assert not await agent.has("flip")


async def main() -> None:
    args = ["mcp", "--budget", "200", "--timeout", "280"]
    server = StdioServerParameters(command=os.environ["ACL2ML"], args=args, env=dict(os.environ))
    async with Client(server) as client:
        scenarios = {"proving": proving, "projects": projects, "surviving": surviving}
        await scenarios[sys.argv[1]](Agent(client))


if __name__ == "__main__":
    anyio.run(main)
