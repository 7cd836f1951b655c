const PATHS = {
  overview: "M4 20V11M10 20V4M16 20v-6M21 20H3",
  users: "M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8ZM4.5 20c1-3.5 4-5 7.5-5s6.5 1.5 7.5 5",
  invitations: "M3 6h18v13H3ZM3 7l9 7 9-7",
  clients: "M3 5h18v14H3ZM3 9h18M6 7h.01",
  webhooks: "M13 3 5 14h6l-1 7 8-11h-6Z",
  settings: "M4 7h9M17 7h3M4 17h3M11 17h9M15 4.5v5M9 14.5v5",
  search: "M10.5 17a6.5 6.5 0 1 0 0-13 6.5 6.5 0 0 0 0 13ZM15.5 15.5 20 20",
};

export const Icon = ({ name }: { name: keyof typeof PATHS }) => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);
