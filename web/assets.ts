/** The files that pages load. They are modules so that the compiler carries them into dist/. */
import { hash } from "node:crypto";
import { BLOCKS } from "./style/blocks.ts";
import { CONTENT } from "./style/content.ts";
import { FIGURES } from "./style/figures.ts";
import { FRAME } from "./style/frame.ts";
import { THEME } from "./style/theme.ts";

/** `href` changes with the text, so a browser may keep the file for good. */
const asset = (path: string, type: string, text: string) => ({
  path,
  type,
  text,
  href: `${path}?v=${hash("sha256", text).slice(0, 10)}`,
});

export const STYLESHEET = asset(
  "/console.css",
  "text/css; charset=utf-8",
  THEME + FRAME + BLOCKS + CONTENT + FIGURES,
);

export const ICON = asset(
  "/console.svg",
  "image/svg+xml",
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
  <rect x="2" y="1" width="20" height="22" rx="4" fill="#0f766e"/>
  <path d="M7 1v22" stroke="#5eead4" stroke-width="1.5"/>
  <path d="M11 7.5h7M11 12h7M11 16.5h4" stroke="#fff" stroke-width="1.8" stroke-linecap="round"/>
</svg>`,
);
