import { useManaged } from "../context.js";
import { usePages, useSettled } from "../loading.js";
import { Icon } from "../ui/icons.js";
import { Head, Incomplete, Progress } from "../ui/layout.js";
import { UserTable } from "../ui/people.js";
import { counted } from "../ui/words.js";
import { NewUser } from "../user/new-user.js";

interface Props {
  invited?: boolean;
  search?: string;
  onSearch?: (text: string) => void;
}

const INVITED =
  "Accounts that were invited or created, have no password, and have never logged in.";

export function Users({ invited, search: typed = "", onSearch }: Props) {
  const { api } = useManaged();
  const search = useSettled(typed.trim());
  const pages = usePages(async (cursor) => {
    const page = await api.usersPage({ search, invited, cursor, limit: 25 });
    return { ...page, rows: page.users };
  }, search);

  function summary() {
    const { rows, busy, cursor, problem } = pages;
    if (busy) return search ? "Searching…" : "";
    if (!rows.length) {
      if (problem) return "";
      return search ? "No user matches." : invited ? "No open invitations." : "No users yet.";
    }
    const found = search ? counted(rows.length, "match", "matches") : counted(rows.length, "user");
    return cursor ? `${found} so far, newest first` : found;
  }

  return (
    <>
      <Head
        title={invited ? "Invitations" : "Users"}
        lead={invited ? INVITED : "Everyone who has an account."}
      >
        <div class="buttons">
          {!invited && <NewUser invite={false} />}
          <NewUser invite />
        </div>
      </Head>
      {pages.incomplete && <Incomplete />}
      <div class="card">
        <div class="card-head">
          {onSearch && (
            <div class="search" role="search">
              <Icon name="search" />
              <input
                type="search"
                aria-label="Search users"
                placeholder="Name, email, phone or id"
                autocomplete="off"
                autocapitalize="off"
                spellcheck={false}
                value={typed}
                onInput={(event) => onSearch(event.currentTarget.value)}
              />
            </div>
          )}
          <p class="hint" aria-live="polite">
            {summary()}
          </p>
        </div>
        {pages.rows.length > 0 && <UserTable users={pages.rows} />}
        <Progress of={pages} />
      </div>
    </>
  );
}
