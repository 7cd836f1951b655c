// Reading from the service. A reply that comes after its question has changed is dropped.
import { useEffect, useState } from "preact/hooks";
import { report } from "./service.js";

export interface Loading {
  busy: boolean;
  problem?: string;
  retry: () => void;
}

export function useLoaded<Value>(load: () => Promise<Value>) {
  const [state, setState] = useState<{ value?: Value; problem?: string }>({});
  const [tries, setTries] = useState(0);
  useEffect(() => {
    let stale = false;
    setState(({ value }) => ({ value }));
    load().then(
      (value) => stale || setState({ value }),
      (error: unknown) => stale || setState({ problem: report(error) }),
    );
    return () => (stale = true);
  }, [tries]);
  return {
    ...state,
    busy: !state.value && !state.problem,
    retry: () => setTries(tries + 1),
    set: (value: Value) => setState({ value }),
  };
}

export interface Page<Row> {
  rows: Row[];
  cursor: string | null;
  incomplete?: boolean;
}

interface Pages<Row> extends Page<Row> {
  /** What the rows answer. */
  question: unknown;
  busy: boolean;
  problem?: string;
}

const ROWS_AT_A_TIME = 25;

/** A page may be short or empty, so this goes on until it has enough rows or the list ends. */
export function usePages<Row>(
  load: (cursor: string | null) => Promise<Page<Row>>,
  question: unknown = null,
) {
  const start: Pages<Row> = { rows: [], cursor: null, question, busy: true };
  const [held, setHeld] = useState(start);
  const [turn, setTurn] = useState(0);
  const pages = held.question === question ? held : start;

  useEffect(() => {
    const run = new AbortController();
    let { rows, cursor } = pages;
    const enough = rows.length + ROWS_AT_A_TIME;
    const readOn = async () => {
      for (let busy = true; busy;) {
        const page = await load(cursor);
        if (run.signal.aborted) return;
        [rows, cursor] = [[...rows, ...page.rows], page.cursor];
        busy = cursor !== null && rows.length < enough;
        setHeld({ ...page, rows, question, busy });
      }
    };
    setHeld({ ...pages, busy: true, problem: undefined });
    readOn().catch((error: unknown) => {
      if (run.signal.aborted) return;
      setHeld({ ...pages, rows, cursor, busy: false, problem: report(error) });
    });
    return () => run.abort();
  }, [question, turn]);

  return { ...pages, retry: () => setTurn(turn + 1) };
}

/** `value`, once it has stood still for a moment. */
export function useSettled(value: string) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
