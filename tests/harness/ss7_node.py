"""An HLR, an SGSN or an EIR: MAP dialogues over an M3UA association that several nodes share."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from . import sccp, tcap
from .connection import PATIENCE
from .m3ua import Association
from .sccp import Address, Unitdata
from .tcap import Component, Context

_transactions = itertools.count(0x1000_0001)


@dataclass
class Message:
    kind: str
    fields: dict[str, Any]
    unitdata: Unitdata


class Ss7Network:
    """All that lies behind the gateway's link."""

    def __init__(self, association: Association) -> None:
        self.association = association
        self._unclaimed: list[Message] = []

    def send(self, unitdata: Unitdata) -> None:
        for message in sccp.encode(unitdata):
            self.association.send(message, unitdata.called.digits)

    def take(self, wanted: Callable[[Message], bool], patience: float = PATIENCE) -> Message:
        while not (found := next(filter(wanted, self._unclaimed), None)):
            try:
                unitdata = sccp.receive(self.association, patience)
            except TimeoutError as error:
                raise TimeoutError(f"no such TCAP message; received instead: {self._unclaimed}") from error
            self._unclaimed.append(Message(*tcap.decode(unitdata.data), unitdata))
        self._unclaimed.remove(found)
        return found

    def is_idle(self) -> bool:
        self.association.synchronise()
        return not self._unclaimed and not self.association.data.items


class Dialogue:
    """One end of a dialogue. It has no context in MAP version 1."""

    def __init__(self, network: Ss7Network, own: Address, peer: Address, context: Context | None) -> None:
        self.network, self.own, self.peer, self.context = network, own, peer, context
        self.version = context.version if context else 1
        self.received: list[Message] = []
        self._id = next(_transactions).to_bytes(4)
        self._peer_id = b""
        self._owes_response = False
        self._invoke_ids = itertools.count(1)
        self._components: list[Component] = []

    def invoke(self, operation: str, argument: Any = None) -> Component:
        return Component("invoke", next(self._invoke_ids), operation, argument)

    def message(self, kind: str, *components: Component) -> Unitdata:
        """The next message of this dialogue, not yet sent."""
        fields: dict[str, Any] = {}
        if kind != "end":
            fields["otid"] = self._id
        if kind != "begin":
            fields["dtid"] = self._peer_id
        if self.context and kind == "begin":
            fields["dialoguePortion"] = tcap.dialogue_request(self.context)
        elif self.context and self._owes_response:
            fields["dialoguePortion"] = tcap.dialogue_response(self.context, accepted=True)
        self._owes_response = False
        if components:
            fields["components"] = [tcap.write_component(self.version, component) for component in components]
        return Unitdata(self.peer, self.own, tcap.encode(kind, fields))

    def begin(self, *components: Component) -> None:
        self.network.send(self.message("begin", *components))

    def proceed(self, *components: Component) -> None:
        self.network.send(self.message("continue", *components))

    def end(self, *components: Component) -> None:
        self.network.send(self.message("end", *components))

    def _abort(self, reason: dict[str, Any]) -> None:
        self.network.send(Unitdata(self.peer, self.own, tcap.encode("abort", {"dtid": self._peer_id} | reason)))

    def user_abort(self) -> None:
        self._abort({"reason": ("u-abortCause", tcap.dialogue_abort())} if self.context else {})

    def provider_abort(self, cause: int) -> None:
        self._abort({"reason": ("p-abortCause", cause)})

    def refuse(self, *, offering: int) -> None:
        """Refuses the context, and names the version that would do."""
        assert self.context
        self._abort({"reason": ("u-abortCause", tcap.dialogue_response(self.context.v(offering), accepted=False))})

    def return_undelivered(self, cause: int) -> None:
        self.network.association.send(sccp.returned(self.received[-1].unitdata, cause))

    def absorb(self, message: Message) -> None:
        if not self.received:
            self._peer_id, self.peer = message.fields.get("otid", b""), message.unitdata.calling
            self._owes_response = message.kind == "begin"
        if self.context and not self.received and message.kind in ("continue", "end"):
            response = tcap.dialogue_pdu(message.fields["dialoguePortion"], "dialogueResponse")
            assert (Context.named_in(response), response["result"]) == (self.context, tcap.ACCEPTED)
        elif message.kind != "begin":
            assert "dialoguePortion" not in message.fields, message
        self.received.append(message)
        self._components += [tcap.read_component(self.version, each) for each in message.fields.get("components", [])]

    def receive(self) -> Message:
        assert not self.is_over, f"the dialogue is over: {self.received[-1]}"
        message = self.network.take(lambda message: message.fields.get("dtid") == self._id)
        assert message.unitdata.called == self.own
        self.absorb(message)
        return message

    @property
    def is_over(self) -> bool:
        return bool(self.received) and self.received[-1].kind in ("end", "abort")

    def component(self) -> Component:
        """The next component. A dialogue that was opened without one is accepted first."""
        while not self._components:
            if self._owes_response:
                self.proceed()
            self.receive()
        return self._components.pop(0)

    def expect(self, operation: str) -> "Call":
        invoke = self.component()
        assert (invoke.kind, invoke.name) == ("invoke", operation), invoke
        return Call(self, invoke)

    def result(self) -> Any:
        """The parameter of the next component, a last result. An absent one reads as empty."""
        component = self.component()
        assert component.kind == "returnResult", component
        return {} if component.value is None else component.value

    def final_result(self) -> Any:
        result = self.result()
        assert self.received[-1].kind == "end"
        return result

    def error(self) -> tuple[str | None, Any]:
        component = self.component()
        assert component.kind == "returnError", component
        return component.name, component.value

    def aborted_by_user(self) -> bool:
        while not self.is_over:
            self.receive()
        cause, portion = self.received[-1].fields.get("reason", (None, None))
        source = tcap.dialogue_pdu(portion, "dialogueAbort")["abort-source"] if cause == "u-abortCause" else None
        return source == tcap.SERVICE_USER

    def offered(self) -> Context:
        """The context that the far end names in refusing this one."""
        _, portion = self.receive().fields["reason"]
        refusal = tcap.dialogue_pdu(portion, "dialogueResponse")
        assert refusal["result"] == tcap.REJECT_PERMANENT
        assert refusal["result-source-diagnostic"] == tcap.CONTEXT_NOT_SUPPORTED
        return Context.named_in(refusal)


@dataclass
class Call:
    """An operation that the gateway has invoked."""

    dialogue: Dialogue
    invoke: Component

    @property
    def argument(self) -> Any:
        return self.invoke.value

    def result(self, value: Any = None, *, last: bool = True) -> Component:
        return replace(self.invoke, kind="returnResult" if last else "returnResultNotLast", value=value)

    def acknowledge(self, value: Any = None) -> None:
        self.dialogue.proceed(self.result(value))

    def finish(self, value: Any = None) -> None:
        self.dialogue.end(self.result(value))

    def fail(self, error: str, parameter: Any = None) -> None:
        self.dialogue.end(Component("returnError", self.invoke.invoke_id, error, parameter))

    def reject(self, problem: int) -> None:
        self.dialogue.end(Component("reject", self.invoke.invoke_id, value=("invoke", problem)))


@dataclass
class Ss7Node:
    network: Ss7Network
    address: Address
    peer: Address
    """Where its dialogues go unless a test says otherwise."""

    def accept(self, patience: float = PATIENCE) -> Dialogue:
        """The next dialogue that the gateway opens to this node's subsystem."""
        begin = self.network.take(lambda message: message.kind == "begin", patience)
        assert begin.unitdata.called.ssn == self.address.ssn
        portion = begin.fields.get("dialoguePortion")
        context = Context.named_in(tcap.dialogue_pdu(portion, "dialogueRequest")) if portion else None
        dialogue = Dialogue(self.network, self.address, begin.unitdata.calling, context)
        dialogue.absorb(begin)
        return dialogue

    def expect(self, context: Context | None, operation: str) -> Call:
        dialogue = self.accept()
        assert dialogue.context == context
        return dialogue.expect(operation)

    def dialogue(self, context: Context | None, to: Address | None = None) -> Dialogue:
        return Dialogue(self.network, self.address, to or self.peer, context)

    def call(self, context: Context | None, operation: str, argument: Any, to: Address | None = None) -> Dialogue:
        dialogue = self.dialogue(context, to)
        dialogue.begin(dialogue.invoke(operation, argument))
        return dialogue
