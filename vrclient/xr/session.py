"""The session's lifecycle, and the spaces that poses are given in."""

import ctypes
from collections.abc import Callable
from typing import Any

from vrclient.tracking.poses import Pose
from vrclient.xr.api import xr
from vrclient.xr.binding import graphics_binding
from vrclient.xr.runtime import LOCAL_FLOOR, Runtime, lost

STEREO = xr.ViewConfigurationType.PRIMARY_STEREO
_Location = xr.SpaceLocationFlags
_TRACKED = _Location.POSITION_VALID_BIT | _Location.ORIENTATION_VALID_BIT | _Location.POSITION_TRACKED_BIT
_ADVICE = {
    xr.SessionState.SYNCHRONIZED: "put the headset on",
    xr.SessionState.VISIBLE: "close the runtime's menu",
    xr.SessionState.FOCUSED: "running",
}


class Session:
    def __init__(self, runtime: Runtime, say: Callable[[str], None]) -> None:
        self._runtime, self._say = runtime, say
        self.state = xr.SessionState.IDLE
        self.running = self.exiting = self.controllers_changed = False
        self._recentre_times: list[int] = []
        runtime.check_graphics()
        self.binding_name, self._binding = graphics_binding()
        chained = ctypes.cast(ctypes.pointer(self._binding), ctypes.c_void_p)
        self.handle = xr.create_session(runtime.instance, xr.SessionCreateInfo(system_id=runtime.system, next=chained))
        self.space_type = best_space(list(xr.enumerate_reference_spaces(self.handle)), runtime.extensions)
        self.space = xr.create_reference_space(self.handle, xr.ReferenceSpaceCreateInfo(self.space_type))
        self._head = xr.create_reference_space(self.handle, xr.ReferenceSpaceCreateInfo(xr.ReferenceSpaceType.VIEW))

    def poll_events(self) -> None:
        while True:
            try:
                event = xr.poll_event(self._runtime.instance)
            except xr.EventUnavailable:
                return
            if event.type == xr.StructureType.EVENT_DATA_SESSION_STATE_CHANGED:
                self._enter(xr.SessionState(_as(event, xr.EventDataSessionStateChanged).state))
            elif event.type == xr.StructureType.EVENT_DATA_REFERENCE_SPACE_CHANGE_PENDING:
                change = _as(event, xr.EventDataReferenceSpaceChangePending)
                if change.reference_space_type == self.space_type:
                    self._recentre_times.append(change.change_time)
            elif event.type == xr.StructureType.EVENT_DATA_INTERACTION_PROFILE_CHANGED:
                self.controllers_changed = True
            elif event.type == xr.StructureType.EVENT_DATA_INSTANCE_LOSS_PENDING:
                raise lost()

    def recentred_by(self, time: int) -> bool:
        """True once for each change of the space, at the first display time that it affects."""
        due = any(change <= time for change in self._recentre_times)
        self._recentre_times = [change for change in self._recentre_times if change > time]
        return due

    def head_at(self, time: int) -> Pose | None:
        location = xr.locate_space(self._head, self.space, time)
        head = pose_of(location.pose)
        return head if location.location_flags & _TRACKED == _TRACKED and head.plausible else None

    def _enter(self, state: Any) -> None:
        self.state = state
        if state in _ADVICE:
            self._say(f"Headset {state.name}: {_ADVICE[state]}.")
        if state == xr.SessionState.READY:
            xr.begin_session(self.handle, xr.SessionBeginInfo(STEREO))
            self.running = True
        elif state == xr.SessionState.STOPPING:
            self.running = False
            xr.end_session(self.handle)
        elif state == xr.SessionState.EXITING:
            self.exiting = True
        elif state == xr.SessionState.LOSS_PENDING:
            raise lost()


def best_space(offered: list[int], extensions: list[str]) -> Any:
    kinds = xr.ReferenceSpaceType
    if kinds.STAGE in offered:
        return kinds.STAGE
    return kinds.LOCAL_FLOOR if kinds.LOCAL_FLOOR in offered and LOCAL_FLOOR in extensions else kinds.LOCAL


def pose_of(pose: Any) -> Pose:
    position, turn = pose.position, pose.orientation
    return Pose((position.x, position.y, position.z), (turn.x, turn.y, turn.z, turn.w))


def _as(event: Any, kind: Any) -> Any:
    return ctypes.cast(ctypes.pointer(event), ctypes.POINTER(kind)).contents
