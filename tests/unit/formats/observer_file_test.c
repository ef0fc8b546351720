#include <math.h>

#include "lib/formats/observer_file.h"
#include "lib/formats/records.h"
#include "lib/geo/geoid.h"
#include "tests/unit/formats/support.h"
#include "tests/unit/support/documents.h"

#define HEADER "id,lat_deg,lon_deg\n"
#define SITES_CSV                                                                                  \
    "id,lat_deg,lon_deg,height_m,min_elevation_deg\n"                                              \
    "\"Å, north\",60.5,350,,\n"                                                                   \
    "b,-90,-180,-25,5\n"
#define SITES_JSON                                                                                 \
    "[{\"id\":\"Å, north\",\"lat_deg\":60.5,\"lon_deg\":350,\"height_m\":0},"                     \
    "{\"id\":\"b\",\"lat_deg\":-90,\"lon_deg\":-180,\"height_m\":-25,\"min_elevation_deg\":5}]"

static hz_observer_file *parse(const char *data, size_t size)
{
    hz_observer_file *file = NULL;
    hz_error error = {0};
    hz_status status = hz_observer_file_parse(data, size, "home", &file, &error);
    cr_assert_eq(status, HZ_OK, "%s: %.200s", error.message, data);
    return file;
}

static hz_observer_file *parse_text(const char *text)
{
    return parse(text, strlen(text));
}

static void expect_the_sites(const char *data, size_t size)
{
    g_autoptr(hz_observer_file) file = parse(data, size);
    const GPtrArray *observers = file->observers;
    cr_expect_eq(file->skipped_count + file->warnings->len, 0);

    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_array(writer, NULL);
    for (guint i = 0; i < observers->len; i++)
        hz_observer_write(writer, observers->pdata[i]);
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);
    g_autoptr(GString) json = g_string_new(NULL);
    hz_value_to_json(hz_document_root(document), json);
    cr_expect_str_eq(json->str, SITES_JSON);
}

Test(observer_file, reads_csv_and_json_in_each_encoding)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    static const char *const texts[] = {SITES_CSV, SITES_JSON, "\xef\xbb\xbf" SITES_CSV,
                                        "\xef\xbb\xbf" SITES_JSON};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(texts); j++) {
            size_t size;
            g_autofree char *data =
                g_convert(texts[j], -1, encodings[i], "UTF-8", NULL, &size, NULL);
            expect_the_sites(data, size);
        }
    }
}

Test(observer_file, reads_a_spreadsheet_s_csv)
{
    const char *text = "\r\nLON_DEG, Lat_Deg ,id,min_elevation_deg,height_m,\r\n,,,,,\r\n"
                       "3.5E2,\" +60.5\",\"Å, north\", ,,\r\n\r\n-180,-90, b ,5,-25,";
    expect_the_sites(text, strlen(text));
}

/* Each observer as "id lat lon height", and its least elevation if it has one. */
static void expect_places(const char *text, const char *expected)
{
    g_autoptr(hz_observer_file) file = parse_text(text);
    g_autoptr(GString) found = g_string_new(NULL);
    for (guint i = 0; i < file->observers->len; i++) {
        const hz_observer *observer = file->observers->pdata[i];
        g_string_append_printf(found, "%s%s %.8g %.8g %.8g", i > 0 ? "; " : "", observer->id,
                               observer->place.lat_deg, observer->place.lon_deg,
                               observer->place.height_m);
        if (!isnan(observer->min_elevation_deg))
            g_string_append_printf(found, " %g", observer->min_elevation_deg);
    }
    cr_expect_str_eq(found->str, expected, "%s gave %s", text, found->str);
    cr_expect_eq(file->skipped_count, 0, "%s", text);
}

Test(observer_file, reads_tables_as_people_save_them)
{
    static const char *const texts[] = {
        "Name\tLatitude\tLongitude\tAltitude\na\t-12.51\t-0.5\t1524\n",
        "Sites, 2030;;;\n\nStation;Lat;Long;Height (m)\n;;;\na;-12,51;-0,5;1524,0\n",
        "sep=;\n\"id\";\"lat\";\"lng\";\"alt [km]\"\n\"a\";\"-12,51\";\"-0,5\";\"1,524\"",
        "# lat, lon: degrees\n#SiteName,Lat,Lon,Elevation (ft)\n# note\na,12.51 S,W0.5,5000\n",
        "id,Latitude (°),Longitude (°),height_ft\na,12°30'36\"S,-0°30',5000",
        "id,lat,lon,height\na,S 12 30.6,0:30:00w,1524\n",
        "id,lat,lon,height\na,−12º 30′ 36″,-0d30m00s,1524\n",
        "id,Latitude (S),Longitude (deg W),height\na,12.51,0.5,1524\n",
        ",name,id,lat,lon,height,grid\n0,Other,a,-12.51,-0.5,1524,JO65\n",
        "```\nid,lat,lon,height\na,-12.51,-0.5,\"1,524.0 m\"\n```\n",
        "id;lat;lon;alt (ft)\na;-12,51;-0,5;5 000 ft\n",
        "id;lat;lon;alt\na;-12,51;-0,5;1.524,000\n",
        "{\"name\":\"a\",\"lat\":\"12.51S\",\"lng\":-0.5,\"alt\":\"1524\"}",
        "id|lat|lon|height\n\xc2\xa0\na |\xc2\xa0-12.51|-0.5|1524\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        expect_places(texts[i], "a -12.51 -0.5 1524");
    expect_places("id,lat,lon\na,1,2\nlon,lat,id\n3,4,b\n", "a 1 2 0; b 4 3 0");
    expect_places("id\tlat\tlon\theight\na\t1.125\t359\t1.234\n", "a 1.125 359 1.234");
}

Test(observer_file, says_when_an_id_rests_on_a_guessed_code_page)
{
    g_autoptr(hz_observer_file) file = parse_text(HEADER "caf\xe9,12\xb0,2\n");
    cr_assert_eq(file->warnings->len, 1);
    expect_mention(file->warnings->pdata[0], "Windows-1252; if ids such as \"café\"");
}

Test(observer_file, places_a_locator_at_the_centre_of_its_square)
{
    expect_places("Call,Grid\na,JJ00\nb,jo65HO\nc,AA00aa00\n",
                  "a 0.5 1 0; b 55.604167 12.625 0; c -89.997917 -179.99583 0");
}

Test(observer_file, reads_conditions_as_people_write_them)
{
    static const char *const texts[] = {
        "id,On,Sunlit,Refraction,groups,mask,mast\nr,7,Yes,Radio,a; b c,0:5 90:12.5,x\n",
        "id;on;sunlit;refraction;groups;mask\nr;7;TRUE;radio;a, b c;90:12,5 | 0:5\n",
        ("{\"id\":\"r\",\"on\":7,\"sunlit\":true,\"refraction\":\"radio\",\"groups\":\"a|b c\","
         "\"mask\":[[0,5],[90,12.5]]}\n{\"id\":\"s\",\"on\":\"7\"}\n"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(hz_observer_file) file = parse_text(texts[i]);
        const hz_observer *rider = file->observers->pdata[0];
        cr_expect_str_eq(rider->on, "7");
        cr_expect(rider->sunlit && rider->refraction == HZ_REFRACTION_RADIO);
        cr_expect(
            g_strv_equal((const char *const *)rider->groups, (const char *[]){"a", "b c", NULL}));
        cr_expect_float_eq(hz_mask_elevation_deg(rider->mask, 45), 8.75, 1e-12);
    }
}

Test(observer_file, reads_geojson)
{
    g_autofree char *text = g_strdelimit(
        g_strdup("{'type':'FeatureCollection','features':["
                 "{'type':'Feature','id':7.0,'geometry':{'type':'Point','coordinates':[20,10,30]}},"
                 "{'type':'Feature','geometry':{'type':'Point','coordinates':[2,1]},'properties':"
                 "{'name':'b','lat':1,'height_ft':100,'min_elevation_deg':5}},"
                 "{'type':'Feature','geometry':{'type':'Point','coordinates':[4,3,9]},"
                 "'properties':{'alt':9}}]}"),
        "'", '"');
    expect_places(text, "7 10 20 30; b 1 2 30.48 5; home-3 3 4 9");
}

#define SATNOGS                                                                                    \
    "[{\"id\":8,\"name\":\"x\",\"altitude\":40,\"min_horizon\":15,\"lat\":5,\"lng\":78,"           \
    "\"qthlocator\":\"MJ95\",\"antenna\":[]}]"
#define GPREDICT "[QTH]\nLOCATION=Sea, open\nLAT=5.0000\nLON=78.0000\nALT=40\nWX=\n"
#define PREDICT "N0CALL\n 5.0\n -78.0\n 40\n"

Test(observer_file, reads_other_trackers_files_and_says_when_the_geoid_is_missing)
{
    g_setenv("HORIZON_GEOID", "/nonexistent", TRUE);
    expect_places(SATNOGS, "8 5 78 40 15");
    expect_places(GPREDICT, "home 5 78 40");
    expect_places(PREDICT, "N0CALL 5 78 40");
    expect_places("N0CALL\n-5\n282\n40\n", "N0CALL -5 78 40");
    expect_places("N0CALL\n-5\n78\n40\n", "N0CALL -5 -78 40");
    g_autoptr(hz_observer_file) file = parse_text(PREDICT);
    cr_assert_eq(file->warnings->len, 1);
    expect_mention(file->warnings->pdata[0], "above sea level");
}

/* South of India the sea lies lowest, some 105 m under the ellipsoid. */
Test(observer_file, turns_heights_above_sea_level_into_heights_above_the_ellipsoid)
{
    g_autoptr(hz_geoid) geoid = NULL;
    if (hz_geoid_open(&geoid, NULL) != HZ_OK)
        cr_skip_test("no EGM96 grid");
    static const char *const texts[] = {SATNOGS, GPREDICT, PREDICT, "lat,lon,alt (m MSL)\n5,78,40"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(hz_observer_file) file = parse_text(texts[i]);
        const hz_observer *observer = file->observers->pdata[0];
        cr_expect_float_eq(observer->place.height_m, 40 - 105, 3);
    }
}

Test(observer_file, gives_every_observer_its_own_id)
{
    expect_places("lat,lon\n1,2\n", "home 1 2 0");
    expect_places("lat,lon\n1,2\n3,4\n5,6\n", "home-1 1 2 0; home-2 3 4 0; home-3 5 6 0");
    const char *twins = "name,lat,lon\na,1,2\na,3,4\n";
    expect_places(twins, "a 1 2 0; a-2 3 4 0");
    g_autoptr(hz_observer_file) file = parse_text(twins);
    cr_assert_eq(file->warnings->len, 1);
    expect_mention(file->warnings->pdata[0], "line 3: \"a\" is given twice");
}

Test(observer_file, lists_placeless_records_and_foreign_columns)
{
    g_autoptr(hz_observer_file) file =
        parse_text("id,owner,lat,lon,weight\na,\"x\ny\",1,2,\nb,,,,7\nas of May\nd,,3,4,\n");
    cr_expect_eq(file->observers->len, 2);
    cr_assert_eq(file->skipped_count, 2);
    expect_mention(file->skipped->pdata[0], "line 4: lat_deg: is missing");
    expect_mention(file->skipped->pdata[1], "line 5: the header has 5 cells");
    cr_assert_eq(file->warnings->len, 1);
    cr_expect_str_eq(file->warnings->pdata[0], "passed over: owner, weight");
}

Test(observer_file, names_the_place_and_cause_of_a_fault)
{
    static const char *const cases[][2] = {
        {HEADER, "no observers"},
        {"[]", "no observers"},
        {"{}", "observer 1: lat_deg: is missing"},
        {"[5]", "observer 1: must be a map"},
        {"id,lat_deg\n", "no column lon_deg"},
        {"a,1,2\nb,3,4\n", "line 1: the header has no column lat_deg"},
        {"id,lat_deg,lon_deg,id\n", "id is given twice"},
        {"lat,lon,Latitude\n", "as \"lat\" and as \"Latitude\""},
        {"lat,lon,Elevation\n", "could be a height or an angle"},
        {"lat,lon,heigth\n", "\"heigth\" is unknown, but close to height_m"},
        {"lat,lon,min_elevation_rad\n", "close to min_elevation_deg"},
        {"[{\"lat\":1,\"lon\":2,\"min_elevaton_deg\":5}]", "close to min_elevation_deg"},
        {"lat_deg,lat_min,lon_deg\n", "\"lat_min\" is unknown"},
        {"lat,lon,height_mm\n", "close to height_m"},
        {"lat,lon,Height (in)\n", "close to height_m"},
        {"lat,lon,Alt (')\n", "may be part of the place"},
        {"lat,Longitude (-W)\n", "may be part of the place"},
        {"lat,Lon (W)\n1,2\n1,-2\n", "line 3: -2 under \"Lon (W)\" is ambiguous"},
        {"lat,lon,height_m\n1,2,3 ft\n", "\"3 ft\" is not a plain number"},
        {HEADER "Total,1,2\n", "summary"},
        {"lat,N/S,lon\n", "may be part of the place"},
        {"lat,lon,alt\n,,(ft)\n1,2,3\n", "line 2: height_m: \"(ft)\" is a unit"},
        {"lat;lon;alt\n1,5;2;3\n1;2;1.234\n", "line 3: height_m: \"1.234\" is ambiguous"},
        {"lat,lon,alt\n1.5,2,3\n1,2,\"1,234\"\n", "line 3: height_m: \"1,234\" is ambiguous"},
        {"lat;lon;alt\n1;2;1,234\n", "is ambiguous"},
        {HEADER "a,1,2\nb,-1N,2\n", "line 3: lat_deg: \"-1N\" is ambiguous"},
        {HEADER "a,1,2\nb,1,-2W\n", "a sign or a hemisphere letter"},
        {HEADER "a,1E,2N\n", "swapped"},
        {HEADER "a,1 60,2\n", "is not an angle"},
        {HEADER "a,1.5 30,2\n", "is not an angle"},
        {HEADER "a,1,0E30\n", "is not an angle"},
        {"locator\nJS00\n", "line 2: \"JS00\" is not a Maidenhead locator"},
        {"id,lat_deg,lon_deg,\na,1,2,3\n", "line 2: column 4"},
        {HEADER "\r\n\r\na,209,0\n", "line 4: lat_deg: 209 is not between -90 and 90"},
        {HEADER "a,1,2\nb,91,2\n", "line 3: lat_deg: 91"},
        {HEADER "a,1,2\nb,1\n", "line 3: the header has 3 cells"},
        {"lat,lon,sunlit\n1,2,no\n1,2,maybe\n", "line 3: sunlit: \"maybe\""},
        {"lat,lon,mask\n1,2,10\n", "min_elevation_deg"},
        {"lat,lon,max_range_m\n1,2,0\n", "max_range_m: 0"},
        {"lat,lon,max_range_km\n", "close to max_range_m"},
        {"lat,lon,on\n1,2,7\n", "lat_deg: cannot be given with on"},
        {"[{\"on\":7,\"groups\":[]}]", "groups: is empty"},
        {HEADER "a,,0\n", "line 2: lat_deg: is missing"},
        {HEADER "a,nan,0\n", "lat_deg: \"nan\""},
        {HEADER "a,0x10,0\n", "lat_deg: \"0x10\""},
        {HEADER "a,1,5,2,5\n", "this row has 5"},
        {HEADER "a,1,2\na,3,4", "line 3: id: \"a\" is given twice"},
        {HEADER "\"a,1,2\nb,3,4\n", "line 2: a quotation mark is never closed"},
        {"{\"type\":\"Feature\",\"geometry\":{\"type\":\"LineString\"}}", "must be a Point"},
        {"{\"crs\":{\"properties\":{\"name\":\"EPSG:3857\"}},\"features\":[]}", "not WGS84"},
        {"[QTH]\nLAT=1\nLON\n", "line 3: \"LON\" is not of the form"},
        {"\xff\xfei", "UTF-16LE text, but is cut off"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        hz_observer_file *file;
        hz_error error;
        const char *text = cases[i][0];
        cr_assert_neq(hz_observer_file_parse(text, strlen(text), NULL, &file, &error), HZ_OK, "%s",
                      text);
        expect_mention(error.message, cases[i][1]);
    }
}

#define STATIONS HZ_SOURCE_DIR "/../shared/data/stations"

static hz_observer_file *parse_real(const char *name, guint count)
{
    g_autofree char *path = g_build_filename(STATIONS, name, NULL), *data = NULL;
    size_t size;
    cr_assert(g_file_get_contents(path, &data, &size, NULL), "%s", path);
    hz_observer_file *file = parse(data, size);
    cr_assert_eq(file->observers->len, count, "%s", name);
    cr_expect_eq(file->skipped_count, 0);
    return file;
}

Test(observer_file, reads_real_station_lists)
{
    if (!g_file_test(STATIONS, G_FILE_TEST_IS_DIR))
        cr_skip_test("no sample data");
    hz_observer_file_free(parse_real("satnogs-sample.json", 37));
    hz_observer_file_free(parse_real("brahe-dsn.json", 3));
    hz_observer_file_free(parse_real("brahe-ksat.json", 36));
    hz_observer_file_free(parse_real("gpredict-sample.qth", 1));
    hz_observer_file_free(parse_real("predict.qth", 1));
    g_autoptr(hz_observer_file) published = parse_real("IGSNetwork.csv", 512);
    g_autoptr(hz_observer_file) clean = parse_real("igs-clean.csv", 512);
    for (guint i = 0; i < clean->observers->len; i++) {
        const hz_observer *a = published->observers->pdata[i], *b = clean->observers->pdata[i];
        cr_expect_str_eq(a->id, b->id);
        cr_expect(a->place.lat_deg == b->place.lat_deg && a->place.lon_deg == b->place.lon_deg &&
                      a->place.height_m == b->place.height_m,
                  "%s", a->id);
    }
}
