#!/usr/bin/env node
import { runShell } from "./shell/shell.ts";

process.exitCode = await runShell(process.argv.slice(2));
