/* One diffusion at a time, at a cost in proportion to what it touches. Needs compare_bytes. */

INLINE int32_t enqueue_seeds(Model *m, const int32_t *seeds, size_t size) {
    int32_t tail = 0;
    for (size_t i = 0; i < size; i++)
        if (!m->seen[seeds[i]]) m->seen[m->queue[tail++] = seeds[i]] = 1;
    return tail;
}

INLINE int32_t forget_queue(Model *m, int32_t tail) {
    uint8_t *restrict seen = m->seen;
    const int32_t *restrict queue = m->queue;
    for (int32_t i = 0; i < tail; i++) seen[queue[i]] = 0;
    return tail;
}

/* Try arcs start .. start + count, and return a bit for each that is live. One random byte
 * decides an arc, except for the 1 in 256 that equal the top byte of its limit. */
INLINE uint64_t try_arcs(Model *m, int64_t start, size_t count) {
    uint64_t wanted = ((uint64_t)(count < CHUNK) << count % CHUNK) - 1, live, tied;
    compare_bytes(take_bytes(&m->random, count), m->top + start, count, &live, &tied);
    for (tied &= wanted; __builtin_expect(tied != 0, 0); tied &= tied - 1) {
        int i = __builtin_ctzll(tied);
        live |= (uint64_t)(take_word(&m->random) << 8 <= m->limit[start + i] << 8) << i;
    }
    return live & wanted;
}

/* The live arcs among CHUNK that follow `start`, a bit for each. */
typedef struct {
    int64_t start;
    uint64_t live;
} Chunk;

/* Queue the targets that are not active yet. Each chunk has a live arc, so one loop with no
 * other branch visits them all. */
INLINE int32_t follow_arcs(Model *m, Chunk *chunk, Chunk *end, int32_t tail, int64_t *hits) {
    const int32_t *restrict target = m->target;
    int32_t *restrict queue = m->queue;
    uint8_t *restrict seen = m->seen;
    int large = m->n > CACHED_NODES;
    end->live = 0; /* it is read, as the one after the last */
    for (uint64_t live = chunk->live; chunk < end; ++*hits) {
        int32_t v = queue[tail] = target[chunk->start + __builtin_ctzll(live)];
        tail += 1 - seen[v];
        seen[v] = 1;
        if (large) __builtin_prefetch(m->first_arc + v);
        uint64_t next = chunk[1].live;
        live &= live - 1;
        uint64_t done = live == 0;
        chunk += done;
        live |= next & -done;
    }
    return tail;
}

/* An independent cascade. Coin flips make branches unpredictable, so each step first lists the
 * chunks that have a live arc, and then follows them all. */
static int32_t cascade(Model *m, const int32_t *seeds, size_t size, Tally *tally) {
    enum { ROOM = 512 };
    const int64_t *first_arc = m->first_arc;
    const int32_t *queue = m->queue;
    Chunk list[ROOM + 1];
    int64_t chunks = 0, hits = 0;
    int32_t head = 0, tail = enqueue_seeds(m, seeds, size), depth = 0;
    int large = m->n > CACHED_NODES;

    for (; head < tail && !(m->avoid && meets_avoided(m, head, tail)); depth++) {
        Chunk *listed = list;
        for (int32_t step_end = tail; head < step_end; head++) {
            if (large) look_ahead(m, queue + head, tail - head);
            int64_t start = first_arc[queue[head]], end = first_arc[queue[head] + 1];
            do {
                uint64_t live = try_arcs(m, start, end - start < CHUNK ? end - start : CHUNK);
                *listed = (Chunk){start, live};
                listed += live != 0;
                if (listed == list + ROOM)
                    tail = follow_arcs(m, list, listed, tail, &hits), listed = list;
            } while (chunks++, (start += CHUNK) < end);
        }
        tail = follow_arcs(m, list, listed, tail, &hits);
    }
    tally->nodes += tail, tally->chunks += chunks, tally->hits += hits;
    if (depth > tally->depth) tally->depth = depth;
    return forget_queue(m, tail);
}

/* An arc's limit, or a random word, as a weight in (0, 1], in units of 2^-53. */
INLINE int64_t weight(uint64_t limit) { return (int64_t)(limit >> 11) + 1; }

/* A linear threshold diffusion. Between plays every node holds a threshold that nothing has read
 * yet, so a play redraws only those that it touched, and its inner loop needs no branch. */
static int32_t threshold(Model *m, const int32_t *seeds, size_t size) {
    int64_t *restrict need = m->need;
    int32_t *restrict queue = m->queue, *restrict touched = m->touched;
    const int32_t *target = m->target;
    const uint64_t *limit = m->limit;
    uint8_t *restrict seen = m->seen;
    if (!need[0]) /* the first play */
        for (int32_t v = 0; v < m->n; v++) need[v] = weight(take_word(&m->random));

    int32_t tail = 0, count = 0;
    for (size_t i = 0; i < size; i++) {
        int32_t v = seeds[i];
        if (!seen[v]) queue[tail++] = touched[count++] = v, seen[v] = 1, need[v] = 0;
    }
    for (int32_t head = 0; head < tail; head++) {
        if (m->n > CACHED_NODES) look_ahead(m, queue + head, tail - head);
        int64_t start = m->first_arc[queue[head]], end = m->first_arc[queue[head] + 1];
        for (; start < end; start += CHUNK) {
            uint64_t known = 0, crossed = 0; /* a bit for each arc */
            int arcs = end - start < CHUNK ? (int)(end - start) : CHUNK;
            for (int i = arcs - 1; i >= 0; i--) {
                int32_t v = target[start + i];
                int64_t before = need[v], after = need[v] = before - weight(limit[start + i]);
                crossed = 2 * crossed + ((before > 0) & (after <= 0));
                known = 2 * known + seen[v];
                seen[v] = 1;
            }
            for (uint64_t fresh = ~known & UINT64_MAX >> (CHUNK - arcs); fresh; fresh &= fresh - 1)
                touched[count++] = target[start + __builtin_ctzll(fresh)];
            for (; crossed; crossed &= crossed - 1)
                queue[tail++] = target[start + __builtin_ctzll(crossed)];
        }
    }
    for (int32_t i = 0; i < count; i++)
        seen[touched[i]] = 0, need[touched[i]] = weight(take_word(&m->random));
    return tail;
}

/* From each node follow at most one arc, chosen by weight, until a node repeats. On the reversed
 * graph this is a reverse-reachable set of the linear threshold model. */
static int32_t walk(Model *m, int32_t u) {
    int32_t tail = 0;
    while (!m->seen[u]) {
        m->seen[m->queue[tail++] = u] = 1;
        int64_t left = weight(take_word(&m->random));
        int64_t arc = m->first_arc[u], end = m->first_arc[u + 1];
        while (arc < end && (left -= weight(m->limit[arc])) > 0) arc++;
        if (arc < end) u = m->target[arc];
    }
    return forget_queue(m, tail);
}
