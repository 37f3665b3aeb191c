//! The `diameter` crate, which knows nothing of S6a.

use std::hint::black_box;
use std::io::Cursor;
use std::sync::Arc;

use bench::Result;
use diameter::{Avps, Format, Header, avp};
use diameter_crate::DiameterMessage;
use diameter_crate::avp::AvpType;
use diameter_crate::dictionary::{AvpDefinition, Dictionary};

use super::{Timer, Times};

/// It refuses a command and an application that it has no name for, so it is told that this is Credit-Control.
const CODE_AND_APPLICATION: [u8; 7] = [0, 1, 16, 0, 0, 0, 4];

pub fn times(timer: Timer, message: &[u8]) -> Result<Times> {
    let (mut message, mut dictionary) = (message.to_vec(), Dictionary::new(&[]));
    message[5..12].copy_from_slice(&CODE_AND_APPLICATION);
    define(&mut dictionary, &message[Header::LEN..]);
    let dictionary = Arc::new(dictionary);
    let decode = |message: &[u8]| DiameterMessage::decode_from(&mut Cursor::new(message), dictionary.clone());
    let value = decode(&message).map_err(|why| why.to_string())?;
    timer.codec(&message, |message| drop(black_box(decode(message))), |out| drop(black_box(&value).encode_to(out)))
}

/// Makes the dictionary that costs it least: these AVPs alone, as numbers wherever they fit one, and with no text to check.
fn define(dictionary: &mut Dictionary, avps: &[u8]) {
    for found in Avps::new(avps).flatten() {
        let (code, vendor_id) = (found.id.code(), Some(found.id.vendor().0).filter(|&vendor| vendor != 0));
        let has_other_lengths = dictionary.get_avp_type(code, vendor_id) == Some(&AvpType::OctetString);
        let avp_type = match avp::definition(found.id).map(|definition| definition.format) {
            Some(Format::Grouped) => {
                define(dictionary, found.data);
                AvpType::Grouped
            }
            _ if found.data.len() == 4 && !has_other_lengths => AvpType::Unsigned32,
            _ => AvpType::OctetString,
        };
        dictionary.add_avp(AvpDefinition { code, vendor_id, name: String::new(), avp_type, m_flag: found.mandatory });
    }
}
