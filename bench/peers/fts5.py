"""Times searches in SQLite's FTS5: fts5.py DOCUMENTS.jsonl DATABASE WORD...

Prints SQLite's version and the milliseconds for each word, as JSON.
"""

import json
import sqlite3
import sys
import time

documents, database, *words = sys.argv[1:]
db = sqlite3.connect(database)
db.execute("pragma cache_size = -65536")
db.execute("create virtual table documents using fts5(title, body, tokenize = 'porter unicode61')")
with db, open(documents, encoding="utf-8") as lines:
    db.executemany("insert into documents values (:title, :body)", map(json.loads, lines))
    db.execute("insert into documents (documents) values ('optimize')")


def search(word):
    started = time.perf_counter()
    hits = db.execute(
        """select rowid, title, snippet(documents, -1, '[', ']', '...', 32)
           from documents where documents match ? order by rank limit 20""",
        [f'"{word}"'],
    ).fetchall()
    if not hits:
        sys.exit(f"FTS5 does not find {word}.")
    return (time.perf_counter() - started) * 1000


print(json.dumps({"version": sqlite3.sqlite_version, "times": [search(word) for word in words]}))
