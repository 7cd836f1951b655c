/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{_ as i,aa as h,a0 as t,a2 as u,a3 as e,W as r}from"./page.1a72bac7ae83.js";function m(a,{pause:o}){const s=(o.accounts??[]).map(({userId:n,account:c})=>i(c?h("bdi",{},c):t("namelessAccount"),()=>a.attempt(()=>a.login.answer({userId:n}))));return u("whichAccount",t("whichAccountLead"),r(...s),e(a))}export{m as default};
