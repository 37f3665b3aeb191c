use crate::site::Site;

fn site() -> Site {
    let site = Site::new("[node.per_instance]\naddress = ['127.0.0.1', '127.0.0.2']\ncode = [11, 12]");
    site.edit("iwf.toml", "point_code = 1", "point_code = '${code}'\ninstances = 4\ninstance = '${ORDINAL}'");
    site.edit("iwf.toml", "\"iwf.epc", "\"iwf-${ORDINAL}-${code}.epc");
    site.edit("iwf.toml", "127.0.0.1:3868", "${address}:3868");
    site
}

fn check(site: &Site, ordinal: Option<&str>) -> String {
    let mut command = site.command(&["check", "iwf.toml"]);
    let output = command.env_remove("ORDINAL").envs(ordinal.map(|it| ("ORDINAL", it))).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn one_file_serves_each_instance() {
    let site = site();
    for (ordinal, own) in [("0", ["iwf-0-11.", "code 11,", "0.1:3868"]), ("1", ["iwf-1-12.", "code 12,", "0.2:3868"])] {
        let shown = check(&site, Some(ordinal));
        assert!(own.iter().all(|fact| shown.contains(fact)) && shown.ends_with("is sound.\n"), "{shown}");
    }
}

#[test]
fn a_variable_without_a_fitting_value_is_a_mistake_with_its_line() {
    let site = site();
    for (ordinal, mistake) in [
        (None, "line 9: instance = '${ORDINAL}': ORDINAL is not set in the environment."),
        (Some("2"), "line 7: point_code = '${code}': code in [node.per_instance] has no value for instance 2."),
        (Some(""), "line 9: instance = '${ORDINAL}': it should be a whole number"),
        (Some("1'\ninstances = '2"), "line 9: instance = '${ORDINAL}': it should be a whole number"),
    ] {
        let shown = check(&site, ordinal);
        assert!(shown.contains(mistake), "{shown}");
    }
    site.edit("iwf.toml", "${address}", "${address");
    site.edit("iwf.toml", "[11, 12]", "[11, '${ORDINAL}']");
    let shown = check(&site, Some("0"));
    assert!(shown.contains("a variable is written ${NAME}") && shown.contains("with no variable in any"), "{shown}");
}
