use engine::routing::Tables;

use crate::files::{Files, example};

const HEADER: &str = "name,imsi_prefix,realm,number_prefix,hlr_number,mnc_digits,max_rate,derive_eps_vectors\n";

fn networks(csv: impl AsRef<[u8]>) -> Result<Tables, String> {
    Files::example().with("networks.csv", csv).load().map(|config| config.tables)
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn a_table_is_the_same_however_a_spreadsheet_saves_it() {
    let plain = example("networks.csv").replace("Partner", "Télé");
    let reordered = "Note,HLR Number,Number-Prefix,REALM, IMSI prefix ,Name\n\
        \"two\nlines\",,155501,epc.mnc001.mcc001.3gppnetwork.org,00101,Home\n\
        #7,15550200001,155502,epc.mnc002.mcc001.3gppnetwork.org,00102,Télé";
    let expected = networks(&plain).unwrap().networks;
    for (form, octets) in [
        ("a byte-order mark", format!("\u{feff}{plain}").into_bytes()),
        ("UTF-16 with tabs", utf16(&format!("\u{feff}{}", plain.replace(',', "\t")), u16::to_le_bytes)),
        ("unmarked UTF-16", utf16(&plain, u16::to_be_bytes)),
        ("Windows-1252", plain.chars().map(|c| c as u8).collect()),
        ("semicolons and CRLF", format!("sep=;\n{plain}").replace(',', ";").replace('\n', "\r\n").into_bytes()),
        ("a stray octet", [b"Note \xa7\n", plain.as_bytes()].concat()),
        ("CR", plain.replace('\n', "\r").into_bytes()),
        (
            "a title and blank rows",
            format!("Partners; by name,,\n\n{}", plain.replace('\n', "\n,,,,\n\n")).into_bytes(),
        ),
        ("a row left out", format!("{plain}#Old,00103,old.example,155503,\n").into_bytes()),
        ("other columns", reordered.into()),
        (
            "laid-out numbers",
            plain.replace("15550200001", "+1 (555) 020\u{a0}0001").replace("00101", "'001 01").into_bytes(),
        ),
        ("wide digits", plain.replace("155501", "＋１５５５０１").into_bytes()),
        (
            "formatted numbers",
            plain.replace("15550200001", "\"15,550,200,001\"").replace("155501", "155501.0").into_bytes(),
        ),
    ] {
        let read = networks(octets).unwrap_or_else(|mistake| panic!("{form}: {mistake}")).networks;
        assert_eq!((read.all(), read.routes()), (expected.all(), expected.routes()), "{form}");
    }
}

#[test]
fn a_code_page_is_guessed_and_the_guess_is_told() {
    use encoding_rs::{GBK, SHIFT_JIS, UTF_8, WINDOWS_1251};
    for (encoding, name) in
        [(WINDOWS_1251, "Мобильная связь"), (GBK, "移动通信网络"), (SHIFT_JIS, "ソラの携帯"), (UTF_8, "Télé")]
    {
        let csv = encoding.encode(&example("networks.csv").replace("Partner", name)).0.into_owned();
        let config = Files::example().with("networks.csv", csv).load().unwrap();
        assert_eq!(config.tables.networks.all()[1].name, name);
        let told = Vec::from_iter(config.remarks.iter().map(|remark| remark.cause.contains(encoding.name())));
        assert_eq!(told, Vec::from_iter((encoding != UTF_8).then_some(true)));
    }
    let damaged = [example("networks.csv").replace("Partner", "Télé").as_bytes(), b"# \xa7"].concat();
    assert_eq!(Files::example().with("networks.csv", damaged).load().unwrap().remarks[0].line, Some(4));
}

#[test]
fn each_mistake_in_a_row_has_its_line_and_cause() {
    for (row, expected) in [
        ("B,101,b.example,1666", "imsi_prefix \"101\" is shorter than MCC+MNC. A spreadsheet may have dropped its"),
        ("B,10277,epc.mnc002.mcc001.3gppnetwork.org,1666", "imsi_prefix \"10277\" does not start with the MCC"),
        ("B,00102,b.example,1666,1.55502E+10", "hlr_number \"1.55502E+10\" is in scientific notation"),
        ("B,00102,b.example,001666", "number_prefix \"001666\" has a dialling prefix"),
        ("B,00102,b.example,16x6", "number_prefix \"16x6\" should have only digits"),
        ("B,00102,b.example,1666,,,12.000", "max_rate \"12.000\" could have thousands or three decimal places"),
        ("B,00102,,1666", "realm is empty"),
        ("B,00102,b.example,1666,,3", "imsi_prefix 00102 is too short for an MNC of 3 digits"),
        ("B,00102,b.example,1666,,,-5", "max_rate \"-5\" should be a whole number above 0"),
        ("B,00102,b.example,1666,,,,maybe", "derive_eps_vectors \"maybe\" should be yes or no"),
        ("B,00102,b.example,1666,,,,,more", "\"more\" is beyond the last column"),
        ("\"B,00102,b.example,1666,,,,\nC,00103,c.example,1777,,,,", "a quotation mark is not closed"),
        ("\"B,00102,b.example,1666\nC,00103,c.example,1777", "a quotation mark is not closed"),
        ("#REF!,00102,b.example,1666", "#REF! is a formula that has failed"),
        ("B,00102,b.example,1666,-754", "hlr_number \"-754\" is negative"),
        ("A,00101,a.example,1555", "line 2 has the same imsi_prefix and number_prefix"),
        ("B,00101,b.example,1666", "imsi_prefix 00101 belongs to \"A\", on line 2"),
        ("A,00101,a.example,1666,16661", "imsi_prefix 00101 has another hlr_number on line 2"),
        ("a,00102,a.example,1666,,,,yes", "\"a\" has another derive_eps_vectors on line 2"),
    ] {
        let mistake = networks(format!("{HEADER}A,00101,a.example,1555\n\n\n{row}\n")).map(drop).unwrap_err();
        assert!(mistake.starts_with(&format!("networks.csv, line 5: {expected}")), "{row}: {mistake}");
    }
}

#[test]
fn a_table_needs_its_header_and_a_network() {
    for (csv, expected) in [
        ("", "networks.csv, line 1: there is no header"),
        (HEADER, "networks.csv: it has no network"),
        ("Title\nname,realm,number_prefix", "networks.csv, line 2: the header has no column imsi_prefix"),
        (
            &HEADER.replace("hlr_number", "hlr_nubmer"),
            "networks.csv, line 1: there is no column \"hlr_nubmer\". Did you mean",
        ),
        (
            "PK\x03\x04\0\0\0\0 and the rest of a workbook",
            "iwf.toml, line 36: cannot read networks.csv: it is not text",
        ),
    ] {
        let mistake = networks(csv).map(drop).unwrap_err();
        assert!(mistake.starts_with(expected), "{mistake}");
    }
}

#[test]
fn the_length_of_an_mnc_follows_from_the_realm_unless_it_is_given() {
    for (prefix, codes, given, plmn) in [
        ("310410", "mnc410.mcc310", "", "310-410"),
        ("3100101", "mnc010.mcc310", "", "310-010"),
        ("262011", "mnc001.mcc262", "", "262-01"),
        ("724000", "mnc000.mcc724", "", "724-000"),
        ("7240001", "mnc000.mcc724", "", "724-00"),
        ("310410", "operator", "", "310-41"),
        ("310410", "operator", "3", "310-410"),
    ] {
        let tables = networks(format!("{HEADER}A,{prefix},epc.{codes}.3gppnetwork.org,1555,,{given}")).unwrap();
        assert_eq!(tables.networks.routes()[0].plmn.to_string(), plmn);
    }
}

#[test]
fn rows_with_one_name_are_one_network_with_all_their_ranges() {
    let rows = "A,00101,a.example,1555\nA,00101,a.example,1666\nA,00109,A.example,1777";
    let networks = networks(format!("{HEADER}{rows}")).unwrap().networks;
    let home = networks.home_of("001091234".parse().unwrap()).unwrap().network;
    assert!(networks.all().len() == 1 && networks.owns(home, "166612".parse().unwrap()));
}

#[test]
fn a_hundred_thousand_rows_of_each_table_are_all_there() {
    const ROWS: usize = 100_000;
    let table = |header: &str, row: fn(usize) -> String| header.to_owned() + &(0..ROWS).map(row).collect::<String>();
    let Tables { networks, identities } = Files::example()
        .with("networks.csv", table(HEADER, |n| format!("N{},00101{n:05},n{0}.example,1666{n:05}\n", n / 10)))
        .with("identities.csv", table("host,realm,number\n", |n| format!("mme{n}.example,example,1777{n:05}\n")))
        .load()
        .unwrap()
        .tables;
    assert_eq!((networks.routes().len(), networks.all().len(), identities.iter().count()), (ROWS, ROWS / 10, ROWS));
    for n in [0, 54_321, ROWS - 1] {
        let home = networks.home_of(format!("00101{n:05}12345").parse().unwrap()).unwrap();
        assert_eq!(networks.get(home.network).name, format!("N{}", n / 10));
        assert_eq!(identities.number_of(format!("mme{n}.example").as_bytes()), format!("1777{n:05}").parse().ok());
    }
}

#[test]
fn a_host_or_a_number_stands_once_among_the_identities() {
    let rows = "host,realm,number\nmme.example,example,101\nMME.example,example,102\nhss.example,example,+101";
    let advice = "on line 2. Give each node one row and a number of its own.";
    assert_eq!(
        Files::example().with("identities.csv", rows).mistake(),
        format!(
            "identities.csv, line 3: host \"mme.example\" already has the number 101, {advice}\n\
             identities.csv, line 4: number 101 already stands for \"mme.example\", {advice}"
        )
    );
}
