/* All that the other folders know of a protocol. The descriptors are in protocols/, and a program hands them
 * over when it starts. docs/architecture.md says how to write one. */
#pragma once

#include "model/schema.h"

typedef struct LwSegment LwSegment;
typedef struct LwTraffic LwTraffic;
typedef struct LwFrameSizes LwFrameSizes;
typedef struct LwMacClass LwMacClass;
typedef struct LwFormulas LwFormulas;
typedef struct LwRanking LwRanking;

/* How a segment is drawn; a cell is a radio cell, with no cable. What it does follows from its traits. */
typedef enum { LW_SHAPE_RING, LW_SHAPE_BUS, LW_SHAPE_LINK, LW_SHAPE_CELL, LW_N_SHAPES } LwShape;

typedef enum {
    LW_HAS_PLACES = 1 << 0, /* a signal's way depends on where the stations are */
    LW_HAS_TOKEN = 1 << 1,  /* a token goes round the stations, and signals travel the same way */
    LW_DRAWS_LOTS = 1 << 2, /* the access rules leave something to chance */
    /* The hazards. Where one is missing, its rate is reported as exactly 0. */
    LW_COLLIDES = 1 << 3,      /* frames that overlap destroy each other */
    LW_COLLIDES_LATE = 1 << 4, /* they may do so after the time that the rules allow for it */
    LW_PRE_EMPTS = 1 << 5,     /* a frame is abandoned for a more urgent one */
    LW_MAY_DROP = 1 << 6,      /* a station gives up on a frame that it has queued */
    LW_CORRUPTS = 1 << 7,      /* a bit error cuts a frame short, which is then sent again */
    /* It frames the data by rules of its own, in `get_frame_time`. A size is then the data alone, and what
     * its users call the load is the utilisation. */
    LW_FRAMES_DATA = 1 << 8,
    LW_IS_WIRELESS = 1 << 9, /* it has no cable, and so no length */
} LwTraits;

/* An attribute of a segment, or of an element within it, that only some protocols have. A row with nothing
 * but a name shares the attribute of a protocol that comes earlier in the list. If it also has a `help`, the
 * dialogs show that, and go by its own LW_ATTRIBUTE_ADVANCED. */
typedef struct {
    LwKind kind;
    LwAttribute attribute;
} LwProtocolRow;

/* The name, the label and the simulator class are required. */
typedef struct {
    const char *name;
    const char *label; /* translate before showing */
    LwShape shape;
    LwTraits traits;
    const char *const *standard; /* attribute, value, ..., NULL: its defaults for segments and traffic */
    /* A segment whose `attribute` is this `keyword` has these defaults, where they differ from those. */
    struct {
        const char *attribute, *keyword;
        const char *const *standard;
    } variant;
    /* The attributes that it has with its family, and its own. A row without a name ends each list. */
    const LwProtocolRow *family_rows, *rows;

    /* The bytes of `segment->parameters`, which start as zeros and are freed with the network. */
    gsize parameters_size;
    /* Fills them in from `segment->node`. The segment has no stations or traffic yet. */
    void (*read)(LwSegment *segment);
    /* Adds what follows from the stations, once they are placed, and from the traffic, forwarded or not. */
    void (*resolve)(LwSegment *segment);
    /* Fills in the `identifier` and `format` of a traffic that starts here. */
    void (*read_traffic)(LwTraffic *traffic);
    /* The most bits of data in one frame of this traffic, where that is not the same for all. It has to be
     * quick, and can use neither the `parameters` nor the stations. */
    double (*get_room)(const LwSegment *segment, const LwTraffic *traffic);
    /* The mean seconds on the wire of a frame with so many bytes, where that is not its bits over the rate.
     * The simulator class must then set the `duration` of each frame that arrives. */
    double (*get_frame_time)(const LwSegment *segment, const LwTraffic *traffic, double bytes);
    /* Adds the LwProblems of a resolved segment. */
    void (*check)(const LwSegment *segment, const LwFrameSizes *sizes, GPtrArray *problems);
    /* The hazards that cannot befall frames of this priority here. `shared`: several stations send. */
    LwTraits (*rule_out)(const LwSegment *segment, gboolean shared, int priority);

    const LwMacClass *mac;      /* see sim/engine.h */
    const LwFormulas *formulas; /* see analytic/formulas.h; without them, nothing is claimed */
    const LwRanking *ranking;   /* see model/ranking.h; only where traffic has a fixed order of precedence */
} LwProtocol;

#define LW_STANDARD(...) ((const char *const[]){__VA_ARGS__, NULL})

/* One for each bit of an attribute's `protocols`. */
#define LW_MOST_PROTOCOLS 32

/* Adds a protocol to the list, and its rows to the attribute table. Call it before the first node is made. */
void lw_protocol_register(const LwProtocol *protocol);

guint lw_protocol_count(void);
/* The index is that of its keyword in a segment's `mac`. */
const LwProtocol *lw_protocol_get(guint index);
