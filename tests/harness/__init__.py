"""Nodes built on other people's codecs, for testing the running gateway from outside.

python-diameter reads and writes Diameter; pycrate does M3UA, SCCP, TCAP and MAP. A test plays both ends in turn:

    request = mme.send(AIR, air())
    call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    call.finish(eps_result(1))
    assert request.answer().result == SUCCESS
"""
