// The controls that move through a run, by mouse and by keyboard.

import { byId, onKeys } from "./dom.js";

export function attachTransport(player) {
  const [scrubber, counter, playButton] = ["scrubber", "round", "play"].map(byId);
  let timer = null;
  let expected = null; // the round that playing is about to move to

  function pause() {
    clearTimeout(timer);
    timer = null;
    playButton.textContent = "Play";
  }

  function advance(round) {
    expected = round;
    player.go(round);
    expected = null;
    if (player.round === player.run.last) return pause();
    timer = setTimeout(() => advance(player.run.nextBusy(player.round)), 1000 / byId("speed").value);
    playButton.textContent = "Pause";
  }

  function toggle() {
    if (timer) pause();
    else advance(player.round === player.run.last ? 0 : player.round + 1);
  }

  const back = () => player.go(player.round - 1);
  const forward = () => player.go(player.round + 1);
  const previousEvent = () => player.go(player.run.previousEvent(player.round));
  const nextEvent = () => player.go(player.run.nextEvent(player.round));

  byId("back").onclick = back;
  byId("forward").onclick = forward;
  byId("previous-event").onclick = previousEvent;
  byId("next-event").onclick = nextEvent;
  playButton.onclick = toggle;
  scrubber.oninput = () => player.go(scrubber.valueAsNumber);
  counter.onchange = () => {
    player.go(counter.valueAsNumber || 0);
    counter.value = player.round;
  };
  counter.onkeydown = ({ key }) => {
    if (key === "Enter") scrubber.focus(); // or the field would keep the arrows for itself
  };
  onKeys({
    ArrowLeft: back,
    ArrowRight: forward,
    p: previousEvent,
    n: nextEvent,
    " ": toggle,
    Home: () => player.go(0),
    End: () => player.go(player.run.last),
  });

  player.onLoad((run) => {
    scrubber.max = counter.max = run.last;
    counter.style.width = `${String(run.last).length + 5}ch`;
    byId("unit").textContent = scrubber.ariaLabel = run.name("");
    byId("rounds").textContent = `of ${run.last}`;
  });
  player.onMove((round) => {
    if (round !== expected) pause();
    scrubber.value = counter.value = round;
  });
}
