// Tests the SDP that iturtppay writes, and the SDP that iturtpdepay must understand or refuse.
#include "check/rtp/network.hpp"

namespace network {
namespace {

// Returns the output's values of these fields, after one frame of 4 by 2 pixels.
std::vector<std::string> received_fields(const std::string& sdp,
                                         const std::vector<const char*>& names) {
  Depayloader depay{sdp};
  depay.send(Sender{}.send(flat("I422_10LE", 4, 2, {64, 512, 512}), 0));
  depay.finish();
  std::vector<std::string> values;
  values.reserve(names.size());
  for (const char* name : names) values.push_back(depay.output_field(name));
  return values;
}

TEST(rtp, the_sdp_is_the_whole_description) {
  StreamHarness pay{
      "iturtppay pt=112 mtu=8952 address=239.1.1.1 port=20000 source-address=192.0.2.1 "
      "second-address=239.2.1.1 reference-clock=ptp=IEEE1588-2008:traceable",
      caps("v210", 1920, 1080,
           "framerate=30000/"
           "1001,colorimetry=bt2100-hlg,interlace-mode=interleaved,segmented-frame=true")};
  const std::string media =
      "a=rtpmap:112 raw/90000\r\n"
      "a=fmtp:112 sampling=YCbCr-4:2:2; width=1920; height=1080; exactframerate=30000/1001; "
      "depth=10; "
      "TCS=HLG; colorimetry=BT2100; RANGE=NARROW; PM=2110GPM; SSN=ST2110-20:2017; TP=2110TPW; "
      "MAXUDP=8960; interlace; segmented\r\n"
      "a=ts-refclk:ptp=IEEE1588-2008:traceable\r\na=mediaclk:direct=0\r\n";
  const std::string sdp = pay.get("sdp");
  EXPECT(sdp.starts_with("v=0\r\no=- "));
  EXPECT_EQ(sdp.substr(sdp.find(" IN IP4")),
            " IN IP4 192.0.2.1\r\ns=1080psf29.97 HLG\r\nt=0 0\r\na=group:DUP primary secondary\r\n"
            "m=video 20000 RTP/AVP 112\r\nc=IN IP4 239.1.1.1/64\r\n"
            "a=source-filter: incl IN IP4 239.1.1.1 192.0.2.1\r\n" +
                media + "a=mid:primary\r\nm=video 20000 RTP/AVP 112\r\nc=IN IP4 239.2.1.1/64\r\n" +
                media + "a=mid:secondary\r\n");
}

TEST(rtp, sdp_is_read_as_equipment_writes_it_and_as_editors_save_it) {
  const std::string clean = sdp_with(
      "sampling=YCbCr-4:2:2; width=4; height=2; exactframerate=60000/1001; depth=10; TCS=PQ; "
      "colorimetry=BT2100");
  const auto replaced = [&](const std::string& from, const std::string& to) {
    std::string text = clean;
    for (std::size_t at = text.find(from); at != std::string::npos;
         at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
    return text;
  };
  for (const std::string& sdp :
       {clean, replaced("\r\n", "\n"), replaced("\r\n", "\r"), replaced("\r\n", " \t\r\n\r\n  "),
        replaced("; ", ";"), replaced("; ", " ;  "), replaced("BT2100", "BT2100; "),
        replaced("raw", "RAW"), replaced(" ", "\u00a0"),
        replaced("sampling=YCbCr", "Sampling=ycbcr"), replaced("60000/1001", "59.94"),
        replaced("depth=10", "depth=\"10\""), replaced("; TCS", "; interlace=0; TROFF=37; TCS"),
        replaced("RTP/AVP 96", "RTP/AVP 100 96"),
        replaced("m=video",
                 "m=audio 5006 RTP/AVP 97\r\na=rtpmap:97 L24/48000/2\r\nm=video 5008 RTP/AVP "
                 "96\r\na=rtpmap:96 smpte291/90000\r\nm=video"),
        replaced("s=Test", "s=Cam\xe9ra"), "\xEF\xBB\xBF" + clean, "SDP:\n" + clean,
        clean.substr(0, clean.size() - 2)}) {
    set_context(sdp);
    EXPECT_EQ(
        received_fields(sdp, {"format", "width", "framerate", "colorimetry", "interlace-mode"}),
        {"I422_10LE", "4", "60000/1001", "bt2100-pq", "progressive"});
  }
}

TEST(rtp, sdp_gives_colour_and_shape) {
  for (const auto& [parameters, colorimetry, aspect] : std::vector<std::array<std::string, 3>>{
           {"colorimetry=BT709-2", "bt709", "1/1"},
           {"colorimetry=BT601-5; PAR=10:11", "bt601", "10/11"},
           {"colorimetry=BT709; RANGE=FULLPROTECT", "1:3:5:1", "1/1"},
           {"colorimetry=BT2020; TCS=HLG", "bt2100-hlg", "1/1"},
           {"colorimetry=BT2020; TCS=SDR", "bt2020-10", "1/1"}}) {
    EXPECT_EQ(
        received_fields(
            sdp_with("sampling=YCbCr-4:2:2; width=4; height=2; depth=10; exactframerate=25; " +
                     parameters),
            {"colorimetry", "pixel-aspect-ratio"}),
        {colorimetry, aspect});
  }
}

TEST(rtp, sdp_that_cannot_be_used_is_refused_with_its_cause) {
  const std::string size = "sampling=YCbCr-4:2:2; depth=10; width=4; height=2; ";
  for (const auto& [sdp, cause] : std::vector<std::array<std::string, 2>>{
           {"", "Nothing describes"},
           {"a.sdp", "no uncompressed video"},
           {sdp_with("sampling=YCbCr-4:2:2; depth=10; width=4"), "no height"},
           {sdp_with("sampling=ICtCp-4:2:2; depth=10; width=4; height=2"), "sampling=ICtCp-4:2:2"},
           {sdp_with("sampling=RGB; depth=16f; width=4; height=2"), "depth=16f"},
           {sdp_with("sampling=RGB; depth=8; width=32767; height=2"), "1 to 16384"},
           {sdp_with(size + "exactframerate=25/0"), "exactframerate"},
           {sdp_with(size + "PAR=wide"), "'wide'"},
           {sdp_with(size + std::string(200'000, ';')), "longer than"}}) {
    Depayloader depay{sdp};
    depay.send(Bytes(40, 0));
    EXPECT_SAYS(depay.messages(GST_MESSAGE_ERROR), cause);
  }
}

}  // namespace
}  // namespace network
