"""Checks of what stops Excel itself from running the functions: its Trust Center, Defender, and the Store's build."""

from collections.abc import Iterator

from warm_xl.setup import registry
from warm_xl.setup.check_result import NOTE, CheckResult, check

_USER, _MACHINE = r"HKEY_CURRENT_USER\Software", r"HKEY_LOCAL_MACHINE\SOFTWARE"
_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_SIGNED_ONLY, _ALL_OFF = 3, 4  # values of VBAWarnings

_DEFENDER = r"Microsoft\Windows Defender"
_RULES = rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
# From Microsoft's "Attack surface reduction rules reference".
_BLOCKING_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _WARN = "1", "6"  # the other states are off and audit

_PACKAGES = rf"{_USER}\Classes\Local Settings\Software\Microsoft\Windows\CurrentVersion\AppModel\Repository\Packages"
_STORE_EXCEL = "microsoft.office.desktop.excel"
_WITHOUT_EXCEL = "Until then, `warm-xl calc` and LibreOffice give the same numbers."


def _security(name: str, under: str = "") -> object:
    """One of the user's Trust Center settings, where an administrator's policy comes first."""
    by_policy = registry.value(rf"{_USER}\Policies\{_SECURITY}{under}", name)
    if by_policy is not None:
        return by_policy
    return registry.value(rf"{_USER}\{_SECURITY}{under}", name)


def trust() -> Iterator[CheckResult]:
    """Whether Excel's Trust Center lets the functions run."""
    yield check(
        _security("VBAWarnings") not in (_SIGNED_ONLY, _ALL_OFF),
        "Excel lets you enable a workbook's macros.",
        "Excel disables unsigned macros without asking.",
        "In File > Options > Trust Center > Macro Settings choose 'with notification', or ask your IT department to.",
    )
    yield check(
        _security("DisableAllAddins") != 1 and _security("RequireAddinSig") != 1,
        "Excel lets an unsigned add-in load.",
        "Excel disables add-ins, or all that are not signed.",
        "In File > Options > Trust Center > Add-ins clear both boxes, or use `warm-xl attach` in place of the add-in.",
    )
    if _security("AllLocationsDisabled", r"\Trusted Locations") == 1:
        text = "Excel trusts no folder, so it may ask you to enable the add-in's macros at each start."
        yield CheckResult(NOTE, text)
    if _security("AccessVBOM") != 1:
        text = "Access to the VBA project object model is not trusted, which warm-xl's own files do not need."
        yield CheckResult(NOTE, text, "Only for xlwings's Import Functions button, allow it in Macro Settings.")


def _states_from_intune() -> dict[str, str]:
    """The states that Intune gives to Defender's rules. It keeps them all in one value, as RULE=1|RULE=0."""
    entries = str(registry.value(rf"{_MACHINE}\Policies\{_DEFENDER}\Policy Manager", "ASRRules")).lower()
    states = {}
    for entry in entries.split("|"):
        rule, _, state = entry.partition("=")
        states[rule] = state
    return states


def _rule_state(rule: str) -> str:
    """A Defender rule's state, as set by Group Policy, or else by Intune, or else on this computer."""
    by_policy = registry.value(rf"{_MACHINE}\Policies\{_RULES}", rule)
    by_intune = _states_from_intune().get(rule)
    on_this_computer = registry.value(rf"{_MACHINE}\{_RULES}", rule)
    for state in (by_policy, by_intune, on_this_computer):
        if state is not None:
            return str(state)
    return ""


def defender() -> CheckResult:
    """Whether Microsoft Defender lets Excel start Python."""
    blocking = [f'"{title}"' for rule, title in _BLOCKING_RULES.items() if _rule_state(rule) in (_BLOCK, _WARN)]
    titles = " and its rule ".join(blocking)
    return check(
        not blocking,
        "No Microsoft Defender rule was found that stops Excel from starting Python.",
        f"Microsoft Defender stops Excel from starting Python, by its rule {titles}.",
        f"Ask your IT department to exclude this Python and the add-in from it. {_WITHOUT_EXCEL} "
        "This check cannot see an exclusion, but `warm-xl doctor --excel` shows whether one works.",
    )


def store_excel() -> CheckResult:
    """Whether Excel is the Microsoft Store's, which cannot reach a COM server that it starts."""
    is_from_store = any(package.lower().startswith(_STORE_EXCEL) for package in registry.subkeys(_PACKAGES))
    return check(
        not is_from_store,
        "Excel is not the Microsoft Store's.",
        "Excel is the Microsoft Store's, which cannot connect to Python.",
        f"Uninstall it, and install Office from office.com with the same account. {_WITHOUT_EXCEL}",
    )


def run_all() -> Iterator[CheckResult]:
    """Every check of Excel's settings."""
    yield from trust()
    yield defender()
    yield store_excel()
