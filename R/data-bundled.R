#' Five empirical food webs
#'
#' Webs converted from the cheddar package (Hudson et al. 2013), with masses in grams. Cite the
#' original study when you use one.
#'
#' | Web | Species | Links | Also holds |
#' |---|---|---|---|
#' | `ythan` | 92 | 417 | mass, abundance and biomass for the whole estuary; none for detritus |
#' | `tuesday_lake` | 56 | 269 | mass; abundance and biomass per cubic metre, in 1984 |
#' | `benguela` | 29 | 203 | mass; percentage of the consumer's diet as `weight` |
#' | `broadstone` | 37 | 132 | mass; abundance and biomass per square metre, for 32 species |
#' | `chesapeake` | 33 | 73 | carbon flow as `weight`; no masses |
#'
#' Biomass is mass times abundance. cheddar labels the Ythan masses as kilograms, but they are
#' grams: the otter's mass is 12,000. The numbers are unchanged here.
#'
#' @format Webs, as from [foodweb()]. `metabolic_type`, where known, is `"producer"`,
#'   `"detritus"`, `"invertebrate"`, `"ectotherm vertebrate"` or `"endotherm vertebrate"`.
#' @source
#' Hudson, L. N. et al. (2013) Cheddar: analysis and visualisation of ecological communities in R.
#' *Methods in Ecology and Evolution* 4, 99-104. Its licence is in the file `COPYRIGHTS`.
#'
#' Ythan Estuary: Hall, S. J. and Raffaelli, D. (1991) *Journal of Animal Ecology* 60, 823-841;
#' Emmerson, M. C. and Raffaelli, D. (2004) *Journal of Animal Ecology* 73, 399-409.
#'
#' Tuesday Lake: Carpenter, S. R. and Kitchell, J. F., eds (1996) *The Trophic Cascade in Lakes*;
#' Jonsson, T., Cohen, J. E. and Carpenter, S. R. (2005) *Advances in Ecological Research* 36, 1-84.
#'
#' Benguela: Yodzis, P. (1998) *Journal of Animal Ecology* 67, 635-658.
#'
#' Broadstone Stream: Woodward, G., Speirs, D. C. and Hildrew, A. G. (2005) *Advances in Ecological
#' Research* 36, 85-135.
#'
#' Chesapeake Bay: Baird, D. and Ulanowicz, R. E. (1989) *Ecological Monographs* 59, 329-364.
#' @examples
#' ythan
#' head(tuesday_lake$species)
#' @name bundled-webs
"ythan"

#' @rdname bundled-webs
#' @format NULL
"tuesday_lake"

#' @rdname bundled-webs
#' @format NULL
"benguela"

#' @rdname bundled-webs
#' @format NULL
"broadstone"

#' @rdname bundled-webs
#' @format NULL
"chesapeake"

#' Species of the Southern Beaufort Sea
#'
#' The species pool from which Awender (2023, chapter 4) draws Arctic food webs. It has 30 resident
#' species, from copepods to the bowhead whale, and the killer whale as a newcomer. Use it with
#' [allometric_recipe()], which draws random webs from a pool.
#'
#' @format A data frame of 31 rows:
#' \describe{
#'   \item{`species`, `latin_name`}{Common and scientific names; groups of species have no
#'     scientific one.}
#'   \item{`mass`}{Mean body mass, in kg.}
#'   \item{`habitats`}{The habitats that the species uses, numbered 1 to 5 as in the source. The
#'     source names oceanic, neritic, littoral, benthic and midwater habitats, but does not say
#'     which number is which.}
#'   \item{`trait_a`, `trait_b`, `trait_c`, `trait_d`}{Foraging traits; see [allometric_recipe()].
#'     The six resident mammals have values of their own, and the rest have the standard values.}
#'   \item{`inverted`}{`TRUE` for the walrus: its links follow the ratio of prey mass to predator
#'     mass, and not the usual ratio of predator to prey.}
#'   \item{`resident`}{`FALSE` for the killer whale.}
#' }
#' @source Table 4.1 and Figure 4.2 of Awender, S. (2023), PhD thesis, University of
#'   Alaska Fairbanks. The spelling of two scientific names is corrected.
#' @examples
#' head(beaufort)
"beaufort"

#' A synthetic seasonal web
#'
#' Three predators, six prey and carrion, in the four tables that [seasonal_model()] takes. The
#' numbers are invented, with plausible sizes: they are not field data. The same tables are CSV
#' files in `system.file("extdata", "woodland", package = "trophodyn")`, to copy as templates.
#'
#' @format A list of the data frames `predators`, `prey`, `diet` and `groups`.
#' @examples
#' woodland$prey
#' do.call(seasonal_model, woodland)
"woodland"
