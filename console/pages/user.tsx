import type { ManagedUser } from "saltgate";
import { useManaged } from "../context.js";
import { useLoaded } from "../loading.js";
import { Card, Facts, Progress, Title } from "../ui/layout.js";
import { Avatar, Status } from "../ui/people.js";
import { nameOf, When } from "../ui/words.js";
import { Sessions, WaysIn } from "../user/access.js";
import { Actions } from "../user/actions.js";
import { History } from "../user/history.js";
import { Metadata } from "../user/metadata.js";
import { Profile, UserRoles } from "../user/profile.js";
import type { Done } from "../user/props.js";

export function User({ userId }: { userId: string }) {
  const { api, link, tell } = useManaged();
  const loaded = useLoaded(() => api.user(userId));
  const user = loaded.value;
  const back = (
    <a class="back" href={link("users")}>
      All users
    </a>
  );
  if (!user) {
    return (
      <>
        {back}
        {loaded.problem && <Title tab="User">This user cannot be shown</Title>}
        <Progress of={loaded} />
      </>
    );
  }

  async function change(sent: Promise<ManagedUser>, done: Done) {
    const changed = await sent;
    loaded.set(changed);
    tell(typeof done === "string" ? done : done(changed), changed.warnings);
  }

  const props = { user, change };
  return (
    <>
      {back}
      <div class="head person">
        <Avatar user={user} />
        <div>
          <Title tab="User">
            <bdi>{nameOf(user)}</bdi>
          </Title>
          <p class="muted">
            <Status user={user} /> <bdi>{user.profile.name}</bdi>
          </p>
        </div>
      </div>
      <div class="halves">
        <div>
          <Card title="Account">
            <Facts
              rows={[
                ["User id", <code>{user.userId}</code>],
                ["Contact", user.contact],
                ["Created", <When at={user.createdAt} exact />],
                ["Language", user.language],
                ["Accepted terms", user.termsVersion],
              ]}
            />
          </Card>
          <Profile {...props} />
          <UserRoles {...props} />
          <Metadata {...props} />
          <WaysIn user={user} />
        </div>
        <div>
          <History user={user} />
          <Sessions user={user} />
          <Actions {...props} />
        </div>
      </div>
    </>
  );
}
