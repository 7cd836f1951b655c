import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Loading } from "../loading.js";

interface Parent {
  children?: ComponentChildren;
}

/** It takes the focus, so that the keyboard and screen readers start on the new page. */
export function Title({ tab, children }: Parent & { tab: string }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    document.title = `${tab} · saltgate console`;
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, [tab]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {children}
    </h1>
  );
}

export const Head = ({ title, lead, children }: Parent & { title: string; lead: string }) => (
  <div class="head">
    <div>
      <Title tab={title}>{title}</Title>
      <p class="muted">{lead}</p>
    </div>
    {children}
  </div>
);

export function Card(props: Parent & { title: string; action?: ComponentChildren }) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <div class="card-head">
        <h2 id={id}>
          <bdi>{props.title}</bdi>
        </h2>
        {props.action}
      </div>
      {props.children}
    </section>
  );
}

export const Empty = ({ children }: Parent) => <p class="empty">{children}</p>;

export const Facts = ({ rows }: { rows: [string, ComponentChildren][] }) => (
  <dl class="facts">
    {rows.map(([name, value]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{value ? <bdi>{value}</bdi> : <span class="muted">None</span>}</dd>
      </div>
    ))}
  </dl>
);

export const Row = (props: Parent & { title: ComponentChildren; end?: ComponentChildren }) => (
  <li>
    <div>
      <bdi class="strong">{props.title}</bdi>
      {props.children && <p class="hint">{props.children}</p>}
    </div>
    {props.end && <div class="end">{props.end}</div>}
  </li>
);

/** What stands in for data that has not come, or under a list that goes on. */
export function Progress({ of }: { of: Loading & { cursor?: string | null } }) {
  const { busy, problem, cursor, retry } = of;
  if (!(busy || problem || cursor)) return null;
  return (
    <div class="progress">
      {problem && <p role="alert">{problem}</p>}
      {/* One button throughout, so that it keeps the focus. */}
      <button class="button" aria-disabled={busy} onClick={busy ? undefined : retry}>
        {busy ? "Loading…" : problem ? "Try again" : "Show more"}
      </button>
    </div>
  );
}

export const Incomplete = () => (
  <p class="notice warn">
    <span>
      Accounts made by an earlier release are missing here until an operator runs{" "}
      <code>saltgate admin upgrade</code>.
    </span>
  </p>
);
