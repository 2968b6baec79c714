import { LabbookError } from "../../../base/errors.ts";
import type { Invocation } from "../../shell/command.ts";

// Each script hands the line up to the cursor to `labbook __complete`, so it never goes stale. What
// comes back may be a name from GitLab, so no script lets its shell expand it.
const SCRIPTS = {
  bash: `_labbook() {
  local value
  COMPREPLY=()
  while IFS=$'\\t' read -r value _; do
    [[ $value == */ ]] && compopt -o nospace 2>/dev/null
    case \${COMP_LINE:0:COMP_POINT-\${#2}} in
      *\\') [[ $value == *\\'* ]] && continue ;;
      *\\") [[ $value == *[\\"\\$\\\`\\\\!]* ]] && continue ;;
      *) printf -v value %q "$value" ;;
    esac
    COMPREPLY+=("$value")
  done < <(labbook __complete -- "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
}
complete -o default -F _labbook labbook
`,
  zsh: `#compdef labbook
_labbook() {
  local line value meaning
  local -a whole folders
  for line in \${(f)"$(labbook __complete -- "\${words[1,CURRENT-1]} $QIPREFIX$PREFIX" 2>/dev/null)"}; do
    value=\${line%%$'\\t'*} meaning=\${line#*$'\\t'}
    if [[ $value == */ ]]; then
      folders+=("$value")
    else
      whole+=("\${\${value//\\\\/\\\\\\\\}//:/\\\\:}\${meaning:+:$meaning}")
    fi
  done
  (( $#whole + $#folders )) || { _files; return }
  compadd -S '' -a folders
  _describe labbook whole
  return 0
}
if [[ $funcstack[1] == _labbook ]]; then _labbook "$@"; else compdef _labbook labbook; fi
`,
  fish: `function __labbook_complete
    set -l found (labbook __complete -- (commandline -cp | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\\n' $found
    else
        __fish_complete_path (commandline -ct)
    end
end
complete -c labbook -f -a '(__labbook_complete)'
`,
};

export async function run({ args: [typed = ""], output }: Invocation): Promise<void> {
  const script = Object.entries(SCRIPTS).find(([shell]) => shell === typed.toLowerCase())?.[1];
  if (script) return output.write(script);
  throw new LabbookError("USAGE", `There are no completions for ${JSON.stringify(typed)}.`, {
    suggestion: "Choose from bash, zsh, fish.",
    candidates: Object.keys(SCRIPTS),
  });
}
