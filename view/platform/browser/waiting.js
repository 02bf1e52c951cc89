// Shows "Working…" while the viewer keeps the page from answering, as when a first cut unpacks its
// data and compiles its shaders. No script can run then, so the sign is an animation that the browser
// runs by itself. It shows after a delay, unless a timer has wound it back.
class WaitingSign {
    constructor(element) {
        this.element = element;
        this.queue = null; // the work that waits until the browser has taken the animation up
        this.wantedAt = 0;
    }

    wind() {
        const DELAY_MS = 450, WINDING_MS = 150, KEPT_MS = 3000, AN_HOUR_MS = 3.6e6;
        this.animation?.cancel();
        this.animation = null;
        if (performance.now() > this.wantedAt + KEPT_MS) return;
        const offset = [0, DELAY_MS, 1.2 * DELAY_MS, AN_HOUR_MS].map((time) => time / AN_HOUR_MS);
        this.animation = this.element.animate({opacity: [0, 0, 1, 1], offset}, AN_HOUR_MS);
        setTimeout(() => this.wind(), WINDING_MS);
    }

    // Does the work under the sign: at once, or after a frame if the page has been idle.
    cover(work) {
        this.wantedAt = performance.now();
        if (!this.animation) {
            this.wind();
            this.queue = [];
            requestAnimationFrame(() => setTimeout(() => this.flush()));
        }
        if (this.queue) this.queue.push(work);
        else work();
    }

    flush() {
        const queue = this.queue ?? [];
        this.queue = null;
        for (const work of queue) work();
    }
}
