"""The built-in words of every message. An app's settings may replace any, or add a language."""

import re

from ..settings.messages import Kind as Kind
from ..settings.messages import Wording

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")


def placeholders(kind: Kind) -> tuple[set[str], set[str]]:
    """Those that a text of this kind must have, and all that it may have."""
    if kind.endswith("_code"):
        link = {"link"} if kind is Kind.LOGIN_LINK_CODE else set()
        return {"code"}, {"app", "code", "lifetime", "minutes"} | link
    if kind in (Kind.LINK_ADDED, Kind.LINK_REMOVED):
        return set(), {"app", "provider"}
    if kind is Kind.NAMES:
        return {"names"}, {"app", "names"}
    if kind in (Kind.INVITATION, Kind.INVITATION_TO_LOG_IN):
        return {"link"}, {"app", "account", "link"}
    return set(), {"app"}


def _en_code(action: str, more: str = "") -> Wording:
    return Wording(
        subject=f"{{app}}: your code to {action}",
        text=f"{{code}} is your {{app}} code to {action}. It works for {{lifetime}}{more}. "
        "Never share it. If you did not ask for it, ignore this.",
    )


def _en(news: str, advice: str = "If this was not you, reset your password now.") -> Wording:
    return Wording(subject=f"{{app}}: {news}", text=f"{{app}}: {news}. {advice}")


def _zh_code(action: str, more: str = "") -> Wording:
    return Wording(
        subject=f"{{app}}：用于{action}的验证码",
        text=f"{{code}} 是您在 {{app}} 用于{action}的验证码，{{lifetime}}内有效{more}。"
        "请勿告诉任何人。如非本人操作，请忽略。",
    )


def _zh(news: str, advice: str = "如非本人操作，请立即重置密码。") -> Wording:
    return Wording(subject=f"{{app}}：{news}", text=f"{{app}}：{news}。{advice}")


_EN_SUPPORT = "If this was not you, tell the app's support now."
_ZH_SUPPORT = "如非本人操作，请立即联系客服。"

BUILT_IN: dict[str, dict[str, Wording]] = {
    "en": {
        Kind.REGISTER_CODE: _en_code("sign up", ", in the browser or app where you asked for it"),
        Kind.CONTACT_CODE: _en_code("confirm this contact"),
        Kind.DEVICE_CODE: _en_code("log in on a new device"),
        Kind.RESET_CODE: _en_code("reset your password"),
        Kind.FIRST_PASSWORD_CODE: _en_code("set a password"),
        Kind.LOGIN_CODE: _en_code("log in"),
        Kind.LOGIN_LINK_CODE: Wording(
            subject="{app}: your code to log in",
            text="{code} is your {app} code to log in. It works for {lifetime}. "
            "Or open this link in the browser where you asked for it:\n\n{link}\n\n"
            "Never share either. If you did not ask for them, ignore this.",
        ),
        Kind.CONFIRM_CODE: _en_code("confirm a change to your account"),
        Kind.INVITATION_TO_LOG_IN: Wording(
            subject="{app}: your account is ready",
            text="Your {app} account, {account}, is ready. Log in with this address:\n\n{link}",
        ),
        Kind.LINK_ADDED: _en("Your account can now be opened with {provider}", _EN_SUPPORT),
        Kind.LINK_REMOVED: _en("Your account's link to {provider} was removed", _EN_SUPPORT),
        Kind.NAME_TAKEN: _en(
            "An account with this name already exists",
            "If it is yours, log in or reset its password. If it is not, tell the app's support. "
            "If you did not try to sign up, ignore this.",
        ),
        Kind.NAMES: Wording(
            subject="{app}: your account name",
            text="These {app} accounts have this contact:\n\n{names}\n\n"
            "Use the name to log in or to reset the password. "
            "If you did not ask for this, ignore it.",
        ),
        Kind.INVITATION: Wording(
            subject="{app}: set your password",
            text="Your {app} account, {account}, is ready. Set its password here:\n\n{link}\n\n"
            "The link works once, for 7 days. Do not pass it on.",
        ),
        Kind.PASSWORD_CHANGED: _en("Your password was changed"),
        Kind.PASSWORD_RESET: _en(
            "Your password was reset",
            "If this was not you, reset it again now, or tell the app's support.",
        ),
        Kind.PASSWORD_RENEWED: _en(
            "Your password was saved again",
            "The app does this by itself, to keep it well protected. If your password still "
            "works, there is nothing to do. If it does not, and you did not change it, reset it.",
        ),
        Kind.PASSWORD_SET: _en("Your account now has a password", _EN_SUPPORT),
        Kind.LOCK_ON: _en("Device lock was turned on"),
        Kind.LOCK_OFF: _en("Device lock was turned off"),
        Kind.NEW_RECOVERY_CODES: _en("New recovery codes were made, and only those work now"),
        Kind.NEW_DEVICE: _en("A new device passed your device lock and logged in"),
        Kind.CONTACT_REPLACED: _en(
            "Your contact was replaced, so codes no longer come here", _EN_SUPPORT
        ),
        Kind.RENAMED: _en(
            "Your account has a new address as its name, so codes no longer come here", _EN_SUPPORT
        ),
        Kind.RECOVERY_CODES_VOIDED: _en(
            "Your earlier recovery codes no longer work",
            "If you were not shown new ones, make some on your account page.",
        ),
        Kind.FACTOR_ADDED: _en("A passkey or authenticator app was added", _EN_SUPPORT),
        Kind.FACTOR_REMOVED: _en("A passkey or authenticator app was removed", _EN_SUPPORT),
        Kind.ACCOUNT_DELETED: _en("Your account was deleted", _EN_SUPPORT),
    },
    "zh": {
        Kind.REGISTER_CODE: _zh_code("注册", "，请在申请它的浏览器或应用中输入"),
        Kind.CONTACT_CODE: _zh_code("确认联系方式"),
        Kind.DEVICE_CODE: _zh_code("新设备登录"),
        Kind.RESET_CODE: _zh_code("重置密码"),
        Kind.FIRST_PASSWORD_CODE: _zh_code("设置密码"),
        Kind.LOGIN_CODE: _zh_code("登录"),
        Kind.LOGIN_LINK_CODE: Wording(
            subject="{app}：用于登录的验证码",
            text="{code} 是您在 {app} 用于登录的验证码，{lifetime}内有效。"
            "您也可以在申请它的浏览器中打开此链接：\n\n{link}\n\n"
            "请勿告诉任何人。如非本人操作，请忽略。",
        ),
        Kind.CONFIRM_CODE: _zh_code("确认账号变更"),
        Kind.INVITATION_TO_LOG_IN: Wording(
            subject="{app}：您的账号已开通",
            text="您的 {app} 账号 {account} 已开通。请使用此联系方式登录：\n\n{link}",
        ),
        Kind.LINK_ADDED: _zh("现在可以通过 {provider} 登录您的账号", _ZH_SUPPORT),
        Kind.LINK_REMOVED: _zh("您的账号已解除与 {provider} 的关联", _ZH_SUPPORT),
        Kind.NAME_TAKEN: _zh(
            "此账号已存在",
            "如果是您的账号，请登录或重置密码；如果不是，请联系客服。如果您没有尝试注册，请忽略。",
        ),
        Kind.NAMES: Wording(
            subject="{app}：您的账号名",
            text="以下 {app} 账号使用此联系方式：\n\n{names}\n\n请使用账号名登录或重置密码。"
            "如非本人操作，请忽略。",
        ),
        Kind.INVITATION: Wording(
            subject="{app}：请设置密码",
            text="您的 {app} 账号 {account} 已开通。请在此设置密码：\n\n{link}\n\n"
            "链接 7 天内有效，只能使用一次，请勿转发。",
        ),
        Kind.PASSWORD_CHANGED: _zh("您的密码已修改"),
        Kind.PASSWORD_RESET: _zh("您的密码已重置", "如非本人操作，请立即再次重置或联系客服。"),
        Kind.PASSWORD_RENEWED: _zh(
            "您的密码已重新保存",
            "应用会自动这样做，以保护您的密码。如果密码仍可使用，无需任何操作；"
            "如果不能使用且您没有修改过，请重置密码。",
        ),
        Kind.PASSWORD_SET: _zh("您的账号已设置密码", _ZH_SUPPORT),
        Kind.LOCK_ON: _zh("设备锁已开启"),
        Kind.LOCK_OFF: _zh("设备锁已关闭"),
        Kind.NEW_RECOVERY_CODES: _zh("已生成新的恢复码，现在只有新的恢复码有效"),
        Kind.NEW_DEVICE: _zh("一台新设备已通过设备锁并登录"),
        Kind.CONTACT_REPLACED: _zh("您的联系方式已更换，验证码不再发送至此", _ZH_SUPPORT),
        Kind.RENAMED: _zh(
            "您的账号已更换联系方式，账号名随之更改，验证码不再发送至此", _ZH_SUPPORT
        ),
        Kind.RECOVERY_CODES_VOIDED: _zh(
            "您之前的恢复码已失效", "如果您没有看到新的恢复码，请在账号页面重新生成。"
        ),
        Kind.FACTOR_ADDED: _zh("已添加通行密钥或身份验证器", _ZH_SUPPORT),
        Kind.FACTOR_REMOVED: _zh("已移除通行密钥或身份验证器", _ZH_SUPPORT),
        Kind.ACCOUNT_DELETED: _zh("您的账号已注销", _ZH_SUPPORT),
    },
}
