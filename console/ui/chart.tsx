import { counted, number } from "./words.js";

export interface Day {
  day: string;
  count: number;
}

const SHORT = new Intl.DateTimeFormat("en", { month: "short", day: "numeric", timeZone: "UTC" });
const dayOf = (one?: Day) => one && SHORT.format(new Date(one.day));

/** A round, even number, so that the middle line has a whole one. */
function ceiling(most: number) {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(most / 2)));
  return Math.max(2, Math.ceil(most / step) * step);
}

/** Bars for the eye, and the same numbers as a table for screen readers. */
export function Chart({ days }: { days: Day[] }) {
  const top = ceiling(Math.max(...days.map(({ count }) => count)));
  const percent = (part: number) => `${String(part * 100)}%`;
  return (
    <>
      <div class="chart" aria-hidden="true">
        <div class="scale">
          {[top, top / 2, 0].map((count) => (
            <span key={count}>{number(count)}</span>
          ))}
        </div>
        <svg>
          {[0, 0.5, 1].map((part) => (
            <line key={part} x2="100%" y1={percent(part)} y2={percent(part)} />
          ))}
          {days.map((one, index) => (
            <rect
              key={one.day}
              x={percent((index + 0.15) / days.length)}
              y={percent(1 - one.count / top)}
              width={percent(0.7 / days.length)}
              height={percent(one.count / top)}
              rx="3"
            >
              <title>{[dayOf(one), counted(one.count, "sign-up")].join(": ")}</title>
            </rect>
          ))}
        </svg>
        <div class="days">
          {[0, days.length >> 1, -1].map((index) => (
            <span key={index}>{dayOf(days.at(index))}</span>
          ))}
        </div>
      </div>
      <div class="unseen">
        <table>
          <caption>Sign-ups by day</caption>
          <tbody>
            {days.map((one) => (
              <tr key={one.day}>
                <th scope="row">{dayOf(one)}</th>
                <td>{one.count}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
