/* Prints the attribute table as a RELAX NG schema ("schema") or as Markdown ("reference"). */
#include "model/project.h"

#include <stdio.h>

static const char results_grammar[] =
    "  <define name=\"results\">\n"
    "    <element name=\"results\">\n"
    "      <attribute name=\"study\"/>\n"
    "      <attribute "
    "name=\"slot\"><choice><value>latest</value><value>reference</value></choice></attribute>\n"
    "      <attribute name=\"fingerprint\"/>\n"
    "      <optional><attribute name=\"basis\"/></optional>\n"
    "      <attribute name=\"parts\"><data type=\"unsignedInt\"/></attribute>\n"
    "      <zeroOrMore><element name=\"series\"><attribute name=\"label\"/></element></zeroOrMore>\n"
    "      <zeroOrMore>\n"
    "        <element name=\"part\">\n"
    "          <attribute name=\"index\"><data type=\"unsignedInt\"/></attribute>\n"
    "          <attribute name=\"series\"><data type=\"unsignedInt\"/></attribute>\n"
    "          <attribute name=\"finished\"><data type=\"boolean\"/></attribute>\n"
    "          <attribute name=\"rows\"><data type=\"unsignedInt\"/></attribute>\n"
    "          <zeroOrMore><element name=\"note\"><attribute name=\"text\"/>\n"
    "            <optional><attribute name=\"severity\"><value>remark</value></attribute></optional>\n"
    "          </element></zeroOrMore>\n"
    "          <text/>\n"
    "        </element>\n"
    "      </zeroOrMore>\n"
    "      <element name=\"checksum\"><attribute name=\"md5\"><data "
    "type=\"hexBinary\"/></attribute></element>\n"
    "    </element>\n"
    "  </define>\n";

static gboolean is_plain(const LwAttribute *attribute)
{
    gboolean typed = attribute->type == LW_TYPE_KEYWORD || attribute->type == LW_TYPE_BOOLEAN ||
                     attribute->type == LW_TYPE_ID;
    return !(attribute->flags & LW_ATTRIBUTE_REQUIRED) && (!typed || (attribute->flags & LW_ATTRIBUTE_LIST));
}

/* These share one pattern, as libxml2's validator takes twice as long for each <optional> attribute. */
static void print_plain_attributes(const LwElement *element)
{
    int count = 0;
    for (guint i = 0; i < element->n_attributes; i++)
        if (is_plain(&element->attributes[i]))
            printf("%s        <name>%s</name>\n", count++ ? "" : "      <zeroOrMore><attribute><choice>\n",
                   element->attributes[i].name);
    if (count > 0)
        puts("      </choice></attribute></zeroOrMore>");
}

static void print_attribute_grammar(const LwAttribute *attribute)
{
    gboolean required = (attribute->flags & LW_ATTRIBUTE_REQUIRED) != 0;
    gboolean single = !(attribute->flags & LW_ATTRIBUTE_LIST);
    printf("      %s<attribute name=\"%s\"", required ? "" : "<optional>", attribute->name);
    if (attribute->type == LW_TYPE_KEYWORD && single) {
        puts("><choice>");
        for (const LwKeyword *keyword = attribute->keywords; keyword->name; keyword++)
            printf("        <value>%s</value>\n", keyword->name);
        printf("      </choice></attribute>");
    } else if (attribute->type == LW_TYPE_BOOLEAN && single) {
        printf("><data type=\"boolean\"/></attribute>");
    } else if (attribute->type == LW_TYPE_ID) {
        printf("><ref name=\"name\"/></attribute>");
    } else {
        printf("/>");
    }
    puts(required ? "" : "</optional>");
}

static void print_element_grammar(LwKind kind)
{
    const LwElement *element = lw_element_get(kind);
    printf("  <define name=\"%s\">\n    <element name=\"%s\">\n", element->name, element->name);
    if (kind == LW_KIND_PROJECT)
        printf("      <attribute name=\"version\"><value>%d</value></attribute>\n", LW_FORMAT_VERSION);
    for (guint i = 0; i < element->n_attributes; i++)
        if (!is_plain(&element->attributes[i]))
            print_attribute_grammar(&element->attributes[i]);
    print_plain_attributes(element);
    if (element->children) {
        puts("      <zeroOrMore><choice>");
        LW_FOREACH_KIND (child)
            if (element->children & LW_KIND_BIT(child))
                printf("        <ref name=\"%s\"/>\n", lw_element_get(child)->name);
        if (kind == LW_KIND_PROJECT)
            puts("        <ref name=\"results\"/>");
        puts("      </choice></zeroOrMore>");
    }
    puts("    </element>\n  </define>");
}

static void print_schema(void)
{
    puts(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<!-- The structure of a Lanwright project, with keywords in their usual spelling. Values, ranges "
        "and\n"
        "     references are for \"lanwright-cli check\". Made from the attribute table by the build target\n"
        "     update-format. -->\n"
        "<grammar xmlns=\"http://relaxng.org/ns/structure/1.0\"\n"
        "         datatypeLibrary=\"http://www.w3.org/2001/XMLSchema-datatypes\">\n"
        "  <start><ref name=\"lanwright\"/></start>\n"
        "  <define name=\"name\">\n"
        "    <data type=\"token\"><param name=\"pattern\">[^\\s./;=&gt;]+</param></data>\n"
        "  </define>");
    LW_FOREACH_KIND (kind)
        print_element_grammar(kind);
    printf("%s</grammar>\n", results_grammar);
}

static void print_kinds(guint kinds, const char *between)
{
    guint n = 0;
    LW_FOREACH_KIND (kind)
        if (kinds & LW_KIND_BIT(kind))
            printf("%s`<%s>`", n++ ? between : "", lw_element_get(kind)->name);
}

static void print_range(const LwAttribute *attribute)
{
    if (attribute->min == 0 && attribute->max == 0)
        return;
    LwUnit unit = attribute->unit < LW_UNIT_TIME_OR_SIZE ? attribute->unit : LW_UNIT_NONE;
    g_autofree char *low = lw_quantity_format(attribute->min, attribute->min == 0 ? LW_UNIT_NONE : unit, 0);
    g_autofree char *high = lw_quantity_format(attribute->max, unit, 0);
    printf(", %s%s to %s%s", attribute->flags & LW_ATTRIBUTE_ABOVE_MIN ? "above " : "", low,
           attribute->flags & LW_ATTRIBUTE_BELOW_MAX ? "below " : "", high);
}

static void print_type(const LwAttribute *attribute)
{
    static const char *const types[] = {[LW_TYPE_TEXT] = "text",
                                        [LW_TYPE_ID] = "name",
                                        [LW_TYPE_REFERENCE] = "id of ",
                                        [LW_TYPE_TARGET] = "`ID.ATTRIBUTE`",
                                        [LW_TYPE_KEYWORD] = "",
                                        [LW_TYPE_BOOLEAN] = "`true`, `false`",
                                        [LW_TYPE_INTEGER] = "integer",
                                        [LW_TYPE_QUANTITY] = "",
                                        [LW_TYPE_DISTRIBUTION] = "distribution of ",
                                        [LW_TYPE_EXPRESSION] = "expression"};
    static const char *const units[] = {"number",          "time",         "size",
                                        "bit rate",        "length",       "rate",
                                        "time per length", "time or bits", "bits or time"};
    printf("%s%s", attribute->flags & LW_ATTRIBUTE_LIST ? "list: " : "", types[attribute->type]);
    if (attribute->type == LW_TYPE_QUANTITY || attribute->type == LW_TYPE_DISTRIBUTION)
        printf("%s", units[attribute->unit]);
    print_kinds(attribute->refers, " or ");
    print_range(attribute);
    for (int i = 0; attribute->keywords && attribute->keywords[i].name; i++)
        printf("%s`%s`",
               i                                    ? ", "
               : attribute->type == LW_TYPE_KEYWORD ? ""
                                                    : "; or ",
               attribute->keywords[i].name);
}

static void print_default(LwKind kind, const LwAttribute *attribute)
{
    if (attribute->flags & LW_ATTRIBUTE_REQUIRED)
        printf("required");
    if (attribute->fallback)
        printf("`%s`", attribute->fallback);
    if (attribute->other_fallback)
        printf(" or `%s`", attribute->other_fallback);
    for (guint mac = 0; (kind == LW_KIND_SEGMENT || kind == LW_KIND_TRAFFIC) && mac < lw_protocol_count();
         mac++)
        for (const char *const *pair = lw_protocol_get(mac)->standard; pair && *pair; pair += 2)
            if (g_str_equal(pair[0], attribute->name))
                printf("; %s `%s`", lw_protocol_get(mac)->name, pair[1]);
}

/* Names the protocols, if the attribute applies under some and not under others. */
static void print_protocols(LwKind kind, const LwAttribute *attribute)
{
    g_autoptr(LwNode) segment = lw_node_new(LW_KIND_SEGMENT);
    if (kind != LW_KIND_SEGMENT && !(lw_element_get(LW_KIND_SEGMENT)->children & LW_KIND_BIT(kind)))
        return;
    const LwNode *node = kind == LW_KIND_SEGMENT ? segment : lw_node_add(segment, kind, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    guint count = 0;
    for (guint mac = 0; mac < lw_protocol_count(); mac++) {
        lw_node_set(segment, "mac", lw_protocol_get(mac)->name);
        gboolean applies = FALSE;
        for (const LwKeyword *service = lw_attribute_find(LW_KIND_SEGMENT, "service")->keywords;
             service->name; service++) {
            lw_node_set(segment, "service", service->name);
            applies |= lw_node_applies(node, attribute);
        }
        applies |= (attribute->protocols >> mac & 1) != 0;
        if (applies)
            g_string_append_printf(names, "%s%s", count++ ? ", " : "", lw_protocol_get(mac)->name);
    }
    if (count < lw_protocol_count())
        printf(" (%s)", names->str);
}

static void print_element_reference(LwKind kind)
{
    const LwElement *element = lw_element_get(kind);
    printf("\n### `<%s>`\n\n", element->name);
    if (element->children) {
        printf("Holds ");
        print_kinds(element->children, ", ");
        puts(".\n");
    }
    puts("| Attribute | Meaning | Value | Default |\n| --- | --- | --- | --- |");
    for (guint i = 0; i < element->n_attributes; i++) {
        const LwAttribute *attribute = &element->attributes[i];
        printf("| `%s` | %s", attribute->name, attribute->label);
        print_protocols(kind, attribute);
        printf("%s%s | ", attribute->help ? ". " : "", attribute->help ? attribute->help : "");
        print_type(attribute);
        printf(" | ");
        print_default(kind, attribute);
        puts(" |");
    }
}

int main(int argc, char **argv)
{
    if (argc == 2 && g_str_equal(argv[1], "schema")) {
        print_schema();
        return 0;
    }
    LW_FOREACH_KIND (kind)
        print_element_reference(kind);
    return 0;
}
