import { clusterAsync } from "kcorral";

export const GET = () =>
  clusterAsync([1, 2, 8, 9], { k: 2, workers: 1 }).then(
    ({ cost }) => Response.json({ cost }),
    ({ message }) => Response.json({ message }),
  );
