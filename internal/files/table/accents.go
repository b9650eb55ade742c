package table

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// accented lists, for each combining mark, the Latin letters that have it. Each is followed by the
// letter without that mark.
var accented = map[rune]string{
	'\u0300': "ÀAÈEÌIÒOÙUàaèeìiòoùuǛÜǜüǸNǹnḔĒḕēṐŌṑōẀWẁwẦÂầâẰĂằăỀÊềêỒÔồôỜƠờơỪƯừưỲYỳy",
	'\u0301': "ÁAÉEÍIÓOÚUÝYáaéeíióoúuýyĆCćcĹLĺlŃNńnŔRŕrŚSśsŹZźzǗÜǘüǴGǵgǺÅǻåǼÆǽæǾØǿøḈÇḉçḖĒḗēḮÏḯïḰKḱkḾMḿmṌÕṍõṒŌṓōṔPṕpṸŨṹũẂWẃwẤÂấâẮĂắăẾÊếêỐÔốôỚƠớơỨƯứư",
	'\u0302': "ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥhĴJĵjŜSŝsŴWŵwŶYŷyẐZẑzẬẠậạỆẸệẹỘỌộọ",
	'\u0303': "ÃAÑNÕOãañnõoĨIĩiŨUũuṼVṽvẪÂẫâẴĂẵăẼEẽeỄÊễêỖÔỗôỠƠỡơỮƯữưỸYỹy",
	'\u0304': "ĀAāaĒEēeĪIīiŌOōoŪUūuǕÜǖüǞÄǟäǠȦǡȧǢÆǣæǬǪǭǫȪÖȫöȬÕȭõȰȮȱȯȲYȳyḠGḡgḸḶḹḷṜṚṝṛ",
	'\u0306': "ĂAăaĔEĕeĞGğgĬIĭiŎOŏoŬUŭuḜȨḝȩẶẠặạ",
	'\u0307': "ĊCċcĖEėeĠGġgİIŻZżzȦAȧaȮOȯoḂBḃbḊDḋdḞFḟfḢHḣhṀMṁmṄNṅnṖPṗpṘRṙrṠSṡsṤŚṥśṦŠṧšṨṢṩṣṪTṫtẆWẇwẊXẋxẎYẏyẛſ",
	'\u0308': "ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYḦHḧhṎÕṏõṺŪṻūẄWẅwẌXẍxẗt",
	'\u0309': "ẢAảaẨÂẩâẲĂẳăẺEẻeỂÊểêỈIỉiỎOỏoỔÔổôỞƠởơỦUủuỬƯửưỶYỷy",
	'\u030a': "ÅAåaŮUůuẘwẙy",
	'\u030b': "ŐOőoŰUűu",
	'\u030c': "ČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžzǍAǎaǏIǐiǑOǒoǓUǔuǙÜǚüǦGǧgǨKǩkǮƷǯʒǰjȞHȟh",
	'\u030f': "ȀAȁaȄEȅeȈIȉiȌOȍoȐRȑrȔUȕu",
	'\u0311': "ȂAȃaȆEȇeȊIȋiȎOȏoȒRȓrȖUȗu",
	'\u031b': "ƠOơoƯUưu",
	'\u0323': "ḄBḅbḌDḍdḤHḥhḲKḳkḶLḷlṂMṃmṆNṇnṚRṛrṢSṣsṬTṭtṾVṿvẈWẉwẒZẓzẠAạaẸEẹeỊIịiỌOọoỢƠợơỤUụuỰƯựưỴYỵy",
	'\u0324': "ṲUṳu",
	'\u0325': "ḀAḁa",
	'\u0326': "ȘSșsȚTțt",
	'\u0327': "ÇCçcĢGģgĶKķkĻLļlŅNņnŖRŗrŞSşsŢTţtȨEȩeḐDḑdḨHḩh",
	'\u0328': "ĄAąaĘEęeĮIįiŲUųuǪOǫo",
	'\u032d': "ḒDḓdḘEḙeḼLḽlṊNṋnṰTṱtṶUṷu",
	'\u032e': "ḪHḫh",
	'\u0330': "ḚEḛeḬIḭiṴUṵu",
	'\u0331': "ḆBḇbḎDḏdḴKḵkḺLḻlṈNṉnṞRṟrṮTṯtẔZẕzẖh",
}

// parts maps an accented letter to its base and its mark.
var parts = sync.OnceValue(func() map[rune][2]rune {
	m := map[rune][2]rune{}
	for mark, pairs := range accented {
		for pair := range slices.Chunk([]rune(pairs), 2) {
			m[pair[0]] = [2]rune{pair[1], mark}
		}
	}
	return m
})

// Decompose writes each accent on a Latin letter as a combining mark, and puts a letter's marks in
// one order. Texts that differ only in how they encode such accents then compare equal.
func Decompose(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	var runes []rune
	marks := 0 // where those of the last letter begin
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			slices.Sort(runes[marks:])
			marks = len(runes) + 1
		}
		at := len(runes)
		runes = append(runes, r)
		for p, ok := parts()[r]; ok; p, ok = parts()[p[0]] {
			runes[at] = p[0]
			runes = append(runes, p[1])
		}
	}
	slices.Sort(runes[marks:])
	return string(runes)
}
