import { cancel, provide } from "pipecmd";

export interface Profile {
  level: number;
  banned: boolean;
}

export const LoadProfile =
  (find: (id: string) => Promise<Profile | undefined>) => async (ctx: { user: { id: string } }) => {
    const profile = (await find(ctx.user.id)) ?? { level: 1, banned: false };
    return profile.banned ? cancel("banned", { message: "You are banned." }) : provide({ profile });
  };
