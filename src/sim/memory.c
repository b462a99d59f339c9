/* The memory that makes up a simulation's state. A saved state goes back to the same addresses, so the blocks
 * may point at each other and are copied as plain bytes. */
#include "sim/engine.h"

#define LEAST_ALIGNMENT 16
/* Small parts share a block of this size, so that they fill few cache lines and are saved in one piece. The
 * sanitizer must see each by itself, with no room to spare. */
#ifdef __SANITIZE_ADDRESS__
#define SHARED_BLOCK 1
#else
#define SHARED_BLOCK 16384
#endif

typedef struct {
    void *data;
    gsize size;
} Block;

struct LwSimState {
    GByteArray *bytes;
};

void *lw_alloc_lines(gsize size)
{
    return g_aligned_alloc0(size / LW_CACHE_LINE + 1, LW_CACHE_LINE, LW_CACHE_LINE);
}

void *lw_sim_alloc(LwSim *sim, gsize size)
{
    GArray *blocks = sim->blocks;
    Block *block = blocks->len > 0 ? &g_array_index(blocks, Block, blocks->len - 1) : NULL;
    gsize alignment = size % LW_CACHE_LINE ? LEAST_ALIGNMENT : LW_CACHE_LINE;
    gsize start = block ? (block->size + alignment - 1) / alignment * alignment : 0;
    if (!block || start + size > SHARED_BLOCK) {
        Block fresh = {g_aligned_alloc0(1, MAX(size, SHARED_BLOCK), LW_CACHE_LINE), 0};
        g_array_append_val(blocks, fresh);
        block = &g_array_index(blocks, Block, blocks->len - 1);
        start = 0;
    }
    block->size = start + size;
    return (char *)block->data + start;
}

LwVector *lw_sim_new_vector(LwSim *sim, gsize item_size)
{
    LwVector *vector = lw_alloc_lines(sizeof *vector);
    vector->item_size = item_size;
    lw_vector_reserve(vector, 1);
    g_ptr_array_add(sim->vectors, vector);
    return vector;
}

void lw_vector_reserve(LwVector *vector, gsize capacity)
{
    if (capacity <= vector->capacity)
        return;
    vector->capacity = MAX(capacity + 8, vector->capacity + vector->capacity / 2);
    void *data = lw_alloc_lines(vector->capacity * vector->item_size);
    if (vector->data)
        memcpy(data, vector->data, vector->length * vector->item_size);
    g_aligned_free(vector->data);
    vector->data = data;
}

void lw_sim_grow_pool(LwSim *sim)
{
    sim->state.free_frame = (guint32)(sim->pool.length * sizeof(LwFrame) / sizeof(guint64));
    ((LwFrame *)lw_vector_add(&sim->pool))->next = 0;
}

void lw_sim_init_memory(LwSim *sim)
{
    sim->blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    sim->vectors = g_ptr_array_new();
    sim->streams = lw_alloc_lines(sim->n_channels * sizeof *sim->streams);
    sim->pool.item_size = sizeof(LwFrame);
    lw_vector_add(&sim->pool);
    g_ptr_array_add(sim->vectors, &sim->pool);
}

void lw_sim_free_memory(LwSim *sim)
{
    for (guint i = 0; i < sim->blocks->len; i++)
        g_aligned_free(g_array_index(sim->blocks, Block, i).data);
    for (guint i = 0; i < sim->vectors->len; i++) {
        LwVector *vector = sim->vectors->pdata[i];
        g_aligned_free(vector->data);
        if (vector != &sim->pool)
            g_aligned_free(vector);
    }
    g_aligned_free(sim->streams);
    g_array_unref(sim->blocks);
    g_ptr_array_unref(sim->vectors);
}

gsize lw_sim_get_memory(const LwSim *sim)
{
    const LwLayout *layout = &sim->plan->layout;
    gsize size =
        layout->n_cells * (sizeof(LwSums) + sizeof(guint32) * lw_histogram_bins(layout->cell_shift)) +
        (layout->n_all_cells - layout->n_cells) * sizeof(LwSums) +
        lw_layout_count_traffic_bins(layout) * sizeof(guint32) +
        layout->n_groups * sizeof(guint32) * LW_HISTOGRAM_BINS + sim->most_late * sizeof *sim->late;
    for (guint i = 0; i < sim->blocks->len; i++)
        size += g_array_index(sim->blocks, Block, i).size;
    for (guint i = 0; i < sim->vectors->len; i++) {
        const LwVector *vector = sim->vectors->pdata[i];
        size += vector->capacity * vector->item_size;
    }
    return size;
}

static void put(GByteArray *bytes, const void *data, gsize size)
{
    g_byte_array_append(bytes, data, (guint)size);
}

static void get(const guint8 **cursor, void *data, gsize size)
{
    memcpy(data, *cursor, size);
    *cursor += size;
}

LwSimState *lw_sim_save(const LwSim *sim, LwSimState *reuse)
{
    LwSimState *state = reuse ? reuse : g_new0(LwSimState, 1);
    state->bytes = reuse ? g_byte_array_set_size(state->bytes, 0) : g_byte_array_new();
    put(state->bytes, &sim->state, sizeof sim->state);
    put(state->bytes, &sim->frames_left, sizeof sim->frames_left);
    for (guint i = 0; i < sim->blocks->len; i++)
        put(state->bytes, g_array_index(sim->blocks, Block, i).data,
            g_array_index(sim->blocks, Block, i).size);
    for (guint i = 0; i < sim->vectors->len; i++) {
        const LwVector *vector = sim->vectors->pdata[i];
        put(state->bytes, &vector->length, sizeof vector->length);
        put(state->bytes, vector->data, vector->length * vector->item_size);
    }
    return state;
}

void lw_sim_restore(LwSim *sim, const LwSimState *state, gboolean same_future)
{
    LwRandom *streams = sim->streams;
    for (guint i = 0; i < sim->n_channels; i++)
        streams[i] = sim->channels[i].random;
    const guint8 *cursor = state->bytes->data;
    get(&cursor, &sim->state, sizeof sim->state);
    get(&cursor, &sim->frames_left, sizeof sim->frames_left);
    for (guint i = 0; i < sim->blocks->len; i++)
        get(&cursor, g_array_index(sim->blocks, Block, i).data, g_array_index(sim->blocks, Block, i).size);
    /* Vectors never shrink, so there is room. */
    for (guint i = 0; i < sim->vectors->len; i++) {
        LwVector *vector = sim->vectors->pdata[i];
        get(&cursor, &vector->length, sizeof vector->length);
        get(&cursor, vector->data, vector->length * vector->item_size);
    }
    for (guint i = 0; i < sim->n_channels && !same_future; i++)
        sim->channels[i].random = streams[i];
}

void lw_sim_state_free(LwSimState *state)
{
    if (!state)
        return;
    g_byte_array_unref(state->bytes);
    g_free(state);
}
