// The page in a file, which only replays.

import { onAddress } from "./address.js";
import { embedded } from "./dom.js";
import { Run } from "./run.js";
import { readView } from "./view.js";
import { openViewer } from "./viewer.js";

const replayer = openViewer();
const showRecord = () => replayer.load(new Run(embedded("replay")), readView());
onAddress(showRecord);
showRecord();
