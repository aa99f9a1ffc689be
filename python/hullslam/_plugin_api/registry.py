"""The kinds of load and criterion that plugins offer."""

import inspect
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import entry_points
from typing import Any, Literal

import pluggy

from hullslam._plugin_api import hooks
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load
from hullslam._util.errors import InputError, suggest

Role = Literal["load", "criterion"]
BASES: dict[Role, type[Load] | type[Criterion]] = {"load": Load, "criterion": Criterion}
_HOOKS: dict[Role, str] = {"load": "hullslam_load_models", "criterion": "hullslam_criteria"}


def plugin_name(cls: type) -> str:
    return f"plugin {cls.__module__}.{cls.__qualname__}"


@lru_cache(maxsize=64)
def _check_load(cls: type[Load]) -> None:
    methods = [callable(getattr(cls, method, None)) for method in ("history", "pressure")]
    if not any(methods):
        raise InputError(f"{plugin_name(cls)} gives no pressure; define history(t) or pressure(x, y, t)")
    if all(methods) and cls.separable is Load.separable:
        raise InputError(f"{plugin_name(cls)} has both history and pressure; keep one, or say which with separable")
    declared = {key for base in cls.__mro__ if base not in Load.__mro__ for key in inspect.get_annotations(base)}
    if taken := sorted(declared & Load.model_fields.keys()):
        raise InputError(
            f"{plugin_name(cls)} declares {', '.join(taken)}, which every load has and hullslam applies, so it would "
            "act twice; remove or rename it"
        )


def check_class(cls: Any, role: Role) -> None:
    """Raises `InputError` unless `cls` can serve in this role."""
    if not (isinstance(cls, type) and issubclass(cls, BASES[role])):
        raise InputError(f"{cls!r} is not a subclass of hullslam.{BASES[role].__name__}; give the class itself")
    if not (isinstance(kind := getattr(cls, "kind", None), str) and kind):
        raise InputError(f'{plugin_name(cls)} has no kind; set kind = "name" in the class, with no annotation')
    if issubclass(cls, Load):
        _check_load(cls)
    if issubclass(cls, Criterion) and cls.check is Criterion.check:
        raise InputError(f"{plugin_name(cls)} checks nothing; define check(response)")


def _offers(plugin: Any) -> list[tuple[Role, Any]]:
    if isinstance(plugin, type):
        return [("criterion" if issubclass(plugin, Criterion) else "load", plugin)]
    if isinstance(plugin, Load | Criterion | str):
        raise InputError(
            f"{plugin!r:.40} is no class or module; give the class itself, and put an instance in the case"
        )
    manager = pluggy.PluginManager(hooks.PROJECT)
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    manager.check_pending()
    answers = {role: getattr(manager.hook, hook)() for role, hook in _HOOKS.items()}
    if not any(answers.values()):
        raise InputError(f"it offers nothing; mark {' or '.join(_HOOKS.values())} with @hullslam.hookimpl")
    for role, found in answers.items():
        if not all(isinstance(classes, Iterable) for classes in found):
            raise InputError(f"{_HOOKS[role]} returns no list; put the class in brackets")
    return [(role, cls) for role, found in answers.items() for classes in found for cls in classes]


def clash(kind: str, claim: dict[type[Any], str]) -> str:
    names = [
        package if package == plugin_name(cls) else f"{package} ({cls.__module__}.{cls.__qualname__})"
        for cls, package in claim.items()
    ]
    return f"{' and '.join(names)} claim the same kind, {kind!r}; remove or rename one"


@dataclass
class Registry:
    claims: dict[tuple[Role, str], dict[type[Any], str]] = field(default_factory=dict)
    """For each role and kind, the classes that claim it and their packages."""
    broken: dict[str, str] = field(default_factory=dict)
    """Why each package that could not be loaded failed."""

    def add(self, plugin: Any, package: str | None = None) -> None:
        """Takes a class, or a module or object with hooks. Nothing of a faulty one is kept."""
        offers = _offers(plugin)
        for role, cls in offers:
            check_class(cls, role)
        for role, cls in offers:
            self.claims.setdefault((role, cls.kind), {}).setdefault(cls, package or plugin_name(cls))

    def add_installed(self) -> None:
        for point in entry_points(group=hooks.PROJECT):
            package = point.dist.name if point.dist else point.name
            try:
                self.add(point.load(), package)
            except (Exception, SystemExit) as error:
                self.broken[package] = (
                    str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
                )

    def extended(self, plugins: Iterable[Any]) -> "Registry":
        more = Registry({key: dict(claim) for key, claim in self.claims.items()}, self.broken)
        for index, plugin in enumerate(plugins):
            try:
                more.add(plugin)
            except Exception as error:
                raise InputError(f"plugins.{index}: {error}") from error
        return more

    def find(self, role: Role, kind: Any) -> type[Any]:
        known = sorted(name for its_role, name in self.claims if its_role == role)
        if kind not in known:
            hint = suggest(str(kind), known)
            listing = f" The known ones are {', '.join(known)}" if hint.endswith("?") else ""
            broken = "".join(f". The plugin {name} failed to load ({why})" for name, why in self.broken.items())
            fault = "kind is missing" if kind is None else f"unknown kind {kind!r}"
            raise InputError(f"{fault}; {hint}{listing}{broken}")
        claim = self.claims[role, kind]
        if len(claim) > 1:
            raise InputError(clash(kind, claim))
        return next(iter(claim))
