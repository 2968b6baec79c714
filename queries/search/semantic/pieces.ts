/** About the 256 tokens that the smallest models are trained on. */
const PIECE_LENGTH = 1000;
const OVERLAP = 150;
/** What lies beyond is a pasted log, as a rule. Lexical search still finds it. */
const MAX_PIECES = 64;
/** Where to cut, best first. */
const BREAKS = ["\n\n", "\n", ". ", "。", " "];

function cutOf(window: string): number {
  const ends = BREAKS.map((mark) => window.lastIndexOf(mark) + mark.length);
  return ends.find((end) => end > PIECE_LENGTH / 3) ?? window.length;
}

/** Cuts a text at paragraphs where it can. Each piece begins with the last words of the one before. */
export function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; pieces.length < MAX_PIECES; ) {
    const window = text.slice(start, start + PIECE_LENGTH);
    const isLast = start + PIECE_LENGTH >= text.length;
    const cut = isLast ? window.length : cutOf(window);
    const piece = window.slice(0, cut).trim().toWellFormed();
    if (piece !== "") pieces.push(piece);
    if (isLast) break;
    start += cut - OVERLAP + window.slice(cut - OVERLAP, cut - OVERLAP / 2).search(/\s/) + 1;
  }
  return pieces;
}
