// The page in a file, which only replays.

import { openViewer } from "./viewer.js";

openViewer();
