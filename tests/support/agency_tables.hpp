#pragma once

// Invented rows, in forms that health agencies publish.
namespace support::tables {

inline constexpr const char* buddhist2 = "date,cases\n20/02/2563,5\n27/02/2563,8\n05/03/2563,13\n";
inline constexpr const char* dash_zero2 = R"("Semana";"Casos"
1;4
2;-
3;2
)";
inline constexpr const char* dot_thousands =
    "tahun,kasus\n2016,987\n2017,1.204\n2018,12.350\n2019,856\n";
inline constexpr const char* epiweek53 =
    "epi_week,cases\n2014-W52,10\n2014-W53,12\n2015-W01,15\n2015-W02,19\n";
inline constexpr const char* epiweek_2015_16 =
    "SE,casos\n201551,10\n201552,12\n201601,15\n201602,19\n";
inline constexpr const char* excel_serial = "date,cases\n43835,10\n43842,10\n";
inline constexpr const char* gap =
    "date,cases\n2020-01-05,10\n2020-01-12,10\n2020-01-19,10\n2020-03-01,10\n2020-03-08,10\n";
inline constexpr const char* month_bulan =
    "Tahun;Bulan;Kasus\n2019;November;5\n2019;Desember;8\n2020;Januari;13\n";
inline constexpr const char* month_excel =
    "month,cases\nNov-19,5\nDec-19,8\nJan-20,13\nFeb-20,21\n";
inline constexpr const char* month_first =
    "date,cases\n2020-01-01,310\n2020-02-01,290\n2020-03-01,310\n2020-04-01,300\n";
inline constexpr const char* month_iso =
    "month,cases\n2019-11,5\n2019-12,8\n2020-01,13\n2020-02,21\n";
inline constexpr const char* month_number =
    "month,cases\n201911,5\n201912,8\n202001,13\n202002,21\n";
inline constexpr const char* one_long_week =
    "week_start,cases\n2020-12-10,14\n2020-12-17,21\n2020-12-24,35\n2021-01-01,42\n2021-01-08,56\n";
inline constexpr const char* pandas_index = ",cases\n2020-01-05,3\n2020-01-12,8\n2020-01-19,5\n";
inline constexpr const char* r_rownames = R"("","cases"
"1",3
"2",8
"3",5
)";
inline constexpr const char* r_write_table = R"("date"	"cases"
"1"	2020-01-05	3
"2"	2020-01-12	8
)";
inline constexpr const char* rain_other_origin =
    "date,rain\n2019-12-01,0\n2019-12-08,0\n2019-12-15,0\n2019-12-22,0\n2019-12-29,0\n2020-01-05,"
    "90\n";
inline constexpr const char* reversed = "cases,week\n30,1\n80,2\n50,3\n";
inline constexpr const char* stacked_places =
    "city,date,cases\nA,2020-01-05,10\nA,2020-01-12,20\nA,2020-01-19,30\nB,2020-01-05,1\nB,2020-01-"
    "12,2\nB,2020-01-19,3\n";
inline constexpr const char* week_numbers = "week,cases\n1,3\n2,8\n3,20\n4,41\n5,30\n";
inline constexpr const char* wide =
    "Country,Lat,1/22/20,1/23/20,1/24/20\nAland,1.5,0,2,5\nBland,2.5,1,1,4\n";
inline constexpr const char* year_and_week =
    "year,week,cases\n2019,51,5\n2019,52,8\n2020,1,13\n2020,2,21\n";
inline constexpr const char* yearweek_53_silent =
    "SE,casos\n201452,10\n201453,12\n201501,15\n201502,19\n";

} // namespace support::tables
