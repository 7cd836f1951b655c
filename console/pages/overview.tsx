import { useManaged } from "../context.js";
import { useLoaded } from "../loading.js";
import { get } from "../service.js";
import { Chart, type Day } from "../ui/chart.js";
import { Card, Empty, Head, Incomplete, Progress } from "../ui/layout.js";
import { UserTable } from "../ui/people.js";
import { number } from "../ui/words.js";

interface Counts {
  users: number;
  signUps: Day[];
  atLeast?: boolean;
  incomplete?: boolean;
}

export function Overview() {
  const { api, app, link } = useManaged();
  const counts = useLoaded(() => get<Counts>(api, "overview"));
  const newest = useLoaded(() => api.usersPage({ limit: 5 }));
  return (
    <>
      <Head title="Overview" lead={`The accounts of ${app.name}.`} />
      {counts.value && <Figures {...counts.value} />}
      <Progress of={counts} />
      <Card title="Newest users" action={<a href={link("users")}>All users</a>}>
        {newest.value?.users[0] && <UserTable users={newest.value.users} />}
        {newest.value?.users.length === 0 && <Empty>No users to show.</Empty>}
        <Progress of={newest} />
      </Card>
    </>
  );
}

function Figures({ users, signUps, atLeast, incomplete }: Counts) {
  const inLast = (days: number) => signUps.slice(-days).reduce((sum, { count }) => sum + count, 0);
  const figures = {
    Users: users,
    "New today": inLast(1),
    "New in 7 days": inLast(7),
    "New in 30 days": inLast(30),
  };
  return (
    <>
      {incomplete && <Incomplete />}
      {atLeast && <p class="notice warn">Counting ran out of time, so there may be more.</p>}
      <dl class="figures">
        {Object.entries(figures).map(([name, count]) => (
          <div key={name} class="card">
            <dt>{name}</dt>
            <dd>{number(count) + (atLeast ? "+" : "")}</dd>
          </div>
        ))}
      </dl>
      <Card title="Sign-ups" action={<p class="hint">By UTC day, without deleted accounts</p>}>
        <Chart days={signUps} />
      </Card>
    </>
  );
}
