import { speaker } from "../../../page/words/live.js";

const en = {
  title: "Behind the scenes",
  lead: "Only the local server shows this panel.",
  app: "App",
  "signed-time":
    "Your password never leaves this browser. It becomes a key here, and only signatures are sent.",
  "hmac-time":
    "This older scheme sends the password once, when you choose it. Logins send a one-time digest.",
  outbox: "Outbox",
  noMessages: "Emails and text messages appear here, in place of being sent.",
  outboxDown: "The local server is not answering.",
  dismiss: "Dismiss",
  requests: "Requests",
  noRequests: "Every request appears here, just as it was sent.",
  noPassword: "No password",
  passwordSent: "Password sent",
  masked: "The dots stand for your password, which went as you typed it.",
  noReply: "no reply",
  wakeUp: "wakes the function",
  decoded: "{}, decoded",
  passwordSealed: "Password encrypted",
};

/** @type {typeof en} */
const zh = {
  title: "幕后",
  lead: "只有本地服务器才会显示这个面板。",
  app: "应用",
  "signed-time": "密码不会离开这个浏览器。它在这里变成一把密钥，发出去的只有签名。",
  "hmac-time": "这种较旧的方案会在设置密码时把密码发送一次。登录时只发送一次性摘要。",
  outbox: "发件箱",
  noMessages: "邮件和短信不会真的发出，而是显示在这里。",
  outboxDown: "本地服务器没有响应。",
  dismiss: "关闭",
  requests: "请求",
  noRequests: "每个请求都会原样显示在这里。",
  noPassword: "不含密码",
  passwordSent: "已发送密码",
  masked: "圆点代表你的密码，它是按你输入的原样发送的。",
  noReply: "无响应",
  wakeUp: "唤醒函数",
  decoded: "{}（解码后）",
  passwordSealed: "密码已加密发送",
};

export const say = speaker({ en, zh });
