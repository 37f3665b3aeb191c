//! The D interface, and what a BSF or an AAA server asks of an HLR.

use super::*;

sequences! {
    struct UpdateLocationArg {
        imsi: Imsi,
        [1] msc_number: IsdnAddress,
        vlr_number: IsdnAddress,
        [6] vlr_capability: Option<VlrCapability>,
        [16] restoration_indicator: Option<Null>,
        [4] mme_diameter_address: Option<NetworkNodeDiameterAddress>,
    }

    struct VlrCapability {
        [10] msisdn_less_operation_supported: Null,
    }

    struct NetworkNodeDiameterAddress {
        [0] diameter_name: OctetString,
        [1] diameter_realm: OctetString,
    }

    struct RestoreDataArg {
        imsi: Imsi,
        [7] restoration_indicator: Option<Null>,
    }

    struct UpdateLocationRes {
        hlr_number: IsdnAddress,
    }

    [3] struct PurgeMsArgOfVlr {
        imsi: Imsi,
        [0] vlr_number: IsdnAddress,
    }

    struct PurgeMsResForVlr {
        [0] freeze_tmsi: Option<Null>,
    }

    struct SendAuthenticationInfoArgOfServer {
        [0] imsi: Imsi,
        number_of_requested_vectors: u8,
        resynchronisation_info: Option<ResynchronisationInfo>,
        [3] requesting_node_type: u8,
        [4] requesting_plmn_id: PlmnId,
    }

    struct ResynchronisationInfo {
        rand: Octets16,
        auts: Octets14,
    }

    [3] struct SendAuthenticationInfoResWithTriplets {
        [0] triplet_list: Vec<AuthenticationTriplet>,
    }
}
